! Times the elemental functions against Murphy and Koop's formulas as a user would type them, and prints what
! bench/scalars.c does. Compile it with -DSINGLE for real32, and with lines of any length.
program scalars
  use, intrinsic :: iso_fortran_env, only: real32, real64, int64
  use frostgrid
  implicit none
#ifdef SINGLE
  integer, parameter :: wp = real32, newton_steps = 2
#else
  integer, parameter :: wp = real64, newton_steps = 3
#endif
  integer, parameter :: turns = 150
  real(wp), parameter :: eps = 18.015268_wp/28.96546_wp
  integer, volatile :: cell_count = 2048 ! As in a model, the compiler does not know it.
  real(wp), allocatable :: t(:), q(:), p(:), e(:), missing(:), ours(:), typed(:)
  real(real64) :: our_time, typed_time
  integer(int64) :: start
  integer :: i, turn, cells

  ! 190 to 300 K, 100 to 1000 hPa and 5 to 100 % over ice, in no order.
  cells = cell_count
  t = 190 + 110*scattered(0.6180339887_real64)
  p = 1e4_wp + 9e4_wp*scattered(0.4142135624_real64)
  e = (0.05_wp + 0.95_wp*scattered(0.7320508076_real64))*exp(ln_ice(t))
  q = 0.622_wp*e/p
  missing = svp_ice(-t)
  allocate (ours(cells), typed(cells))

! They take turns, so that a change in the machine's load meets both.
#define TIME(best, results, expression) call system_clock(start); do i = 1, cells; results(i) = expression; end do; call keep_least(best)
#define TURNS(called, formula) do turn = 1, turns; TIME(our_time, ours, called); TIME(typed_time, typed, formula); end do
#define COMPARE(label, called, formula) our_time = huge(our_time); typed_time = our_time; TURNS(called, formula); call report(label)

  COMPARE("vapor_pressure air formula", vapor_pressure(q(i), p(i)), q(i)*p(i)/(eps + (1 - eps)*q(i)))
  COMPARE("svp_ice air formula", svp_ice(t(i)), exp(ln_ice(t(i))))
  COMPARE("svp_liquid air formula", svp_liquid(t(i)), exp(ln_liquid(t(i))))
  COMPARE("rh_ice air formula", rh_ice(t(i), e(i)), 100*e(i)/exp(ln_ice(t(i))))
  COMPARE("rh_liquid air formula", rh_liquid(t(i), e(i)), 100*e(i)/exp(ln_liquid(t(i))))
  COMPARE("frost_point air newton", frost_point(e(i)), typed_frost_point(log(e(i))))
  COMPARE("dew_point air newton", dew_point(e(i)), typed_dew_point(log(e(i))))
  COMPARE("frost_point air fit", frost_point(e(i)), equation_8(log(e(i))))
  COMPARE("dew_point air fit", dew_point(e(i)), equation_8(log(e(i))))
  COMPARE("vapor_pressure missing formula", vapor_pressure(missing(i), p(i)), q(i)*p(i)/(eps + (1 - eps)*q(i)))
  COMPARE("rh_ice missing formula", rh_ice(missing(i), e(i)), 100*e(i)/exp(ln_ice(t(i))))
  COMPARE("frost_point missing fit", frost_point(missing(i)), equation_8(log(e(i))))

contains

  function scattered(step) result(fractions)
    real(real64), intent(in) :: step
    real(wp) :: fractions(cells)
    integer :: k
    fractions = [(real(modulo(k*step, 1.0_real64), wp), k=0, cells - 1)]
  end function

  subroutine keep_least(nanoseconds)
    real(real64), intent(inout) :: nanoseconds
    integer(int64) :: now, rate
    call system_clock(now, rate)
    nanoseconds = min(nanoseconds, 1e9_real64*real(now - start, real64)/real(rate*cells, real64))
  end subroutine

  subroutine report(label)
    character(*), intent(in) :: label
    real(real64) :: differences(cells)
    differences = abs(real(ours, real64)/typed - 1)
    ! maxval passes over a NaN, and the sum does not.
    print '(a, 3es14.5)', label, our_time, typed_time, maxval(differences) + 0*sum(differences)
  end subroutine

  elemental real(wp) function ln_ice(x)
    real(wp), intent(in) :: x
    ln_ice = 9.550426_wp - 5723.265_wp/x + 3.53068_wp*log(x) - 0.00728332_wp*x
  end function

  elemental real(wp) function ln_liquid(x)
    real(wp), intent(in) :: x
    ln_liquid = 54.842763_wp - 6763.22_wp/x - 4.210_wp*log(x) + 0.000367_wp*x + &
                tanh(0.0415_wp*(x - 218.8_wp))*(53.878_wp - 1331.22_wp/x - 9.44523_wp*log(x) + 0.014025_wp*x)
  end function

  elemental real(wp) function equation_8(ln_e)
    real(wp), intent(in) :: ln_e
    equation_8 = (1.814625_wp*ln_e + 6190.134_wp)/(29.120_wp - ln_e)
  end function

  elemental real(wp) function typed_frost_point(ln_e) result(x)
    real(wp), intent(in) :: ln_e
    integer :: step
    x = equation_8(ln_e)
    do step = 2, newton_steps ! The start is good to 0.05 K, which saves a step.
      x = x - (ln_ice(x) - ln_e)/((5723.265_wp/x + 3.53068_wp)/x - 0.00728332_wp)
    end do
  end function

  elemental real(wp) function typed_dew_point(ln_e) result(x)
    real(wp), intent(in) :: ln_e
    real(wp) :: weight, blended, value, slope
    integer :: step
    x = equation_8(ln_e)
    do step = 1, newton_steps
      weight = tanh(0.0415_wp*(x - 218.8_wp))
      blended = 53.878_wp - 1331.22_wp/x - 9.44523_wp*log(x) + 0.014025_wp*x
      value = 54.842763_wp - 6763.22_wp/x - 4.210_wp*log(x) + 0.000367_wp*x + weight*blended
      slope = (6763.22_wp/x - 4.210_wp)/x + 0.000367_wp + 0.0415_wp*(1 - weight**2)*blended + &
              weight*((1331.22_wp/x - 9.44523_wp)/x + 0.014025_wp)
      x = x - (value - ln_e)/slope
    end do
  end function

end program
