! Prints the cases of inputs.c as the Fortran module does them, and some of its own. Compile it with -DSINGLE for real32.
program inputs
  use, intrinsic :: iso_c_binding, only: c_null_ptr
  use, intrinsic :: iso_fortran_env, only: real32, real64, int32, int64
  use frostgrid
  implicit none
#ifdef SINGLE
  integer, parameter :: wp = real32, bits = int32
#else
  integer, parameter :: wp = real64, bits = int64
#endif
  type(frostgrid_plan) :: plan
  real(wp), target :: t(3, 2), h(3, 2), out(3, 2)
  character(:), allocatable :: warning
  integer :: stat

  call give_efficiencies()
  call give_wrong_units()
  call give_awkward_numbers()
  call plan%destroy()

contains

  !> A message's lines are joined by bars.
  subroutine print_status(name, status, message)
    character(*), intent(in) :: name, message
    integer, intent(in) :: status
    integer :: i
    print '(2a, i0, 1x, *(a))', name, ": ", status, (merge("|", message(i:i), message(i:i) == new_line("")), i=1, len(message))
  end subroutine

  subroutine print_values(name, values)
    character(*), intent(in) :: name
    real(wp), intent(in) :: values(:)
    print '(2a, *(es26.17e3))', name, ":", values
  end subroutine

  subroutine print_outcome(name)
    character(*), intent(in) :: name
    if (stat == frostgrid_ok) then
      call print_values(name, [out])
    else
      call print_status(name, stat, frostgrid_message())
    end if
  end subroutine

#define AIR out, temperature=t, humidity=h, pressure=25000.0_wp, stat=stat
  subroutine give_efficiencies()
    character(*), parameter :: options = "vars=contrail_temperature humidity=vapor_pressure"
    real(wp) :: values(3, 2)
    values = reshape([0.25_wp, 0.3125_wp, 0.375_wp, 0.4375_wp, 0.5_wp, 0.125_wp], shape(values))
    t = 220
    h = 2.75_wp
    call plan%create(options//" engine_efficiency=input")
    call plan%evaluate(AIR, engine_efficiency=values(1, 1))
    call print_outcome("one")
    call plan%evaluate(AIR, engine_efficiency=values(:, 1), engine_efficiency_dim=1)
    call print_outcome("columns")
    call plan%evaluate(AIR, engine_efficiency=values(:2, 1), engine_efficiency_dim=2)
    call print_outcome("rows")
    call plan%evaluate(AIR, engine_efficiency=values(2, :), engine_efficiency_dim=2)
    call print_outcome("strided")
    call plan%evaluate(AIR, engine_efficiency=values)
    call print_outcome("field")
    call plan%evaluate(AIR)
    call print_outcome("left out")
    call plan%evaluate(AIR, engine_efficiency=values(:, 1), engine_efficiency_dim=2)
    call print_outcome("misfit")
    call plan%evaluate(AIR, engine_efficiency=values(:, 1))
    call print_outcome("no dimension")
    call plan%create(options//" engine_efficiency=input humidity_scaling=teoh-2024")
    call plan%evaluate(AIR, latitude=[0.0_wp, 60.0_wp], latitude_dim=2, engine_efficiency=values(:, 1), &
                       engine_efficiency_dim=1)
    call print_outcome("with latitude")
    call plan%create(options)
    call plan%evaluate(AIR, engine_efficiency=values)
    call print_outcome("unasked")
  end subroutine

  !> The output replaces the temperature, so the check has to come first.
  subroutine print_check(name, temperature, humidity, pressure)
    character(*), intent(in) :: name
    real(wp), intent(in) :: temperature, humidity
    real(wp), intent(in), optional :: pressure
    t = temperature
    h = humidity
    call plan%evaluate(t, temperature=t, humidity=h, pressure=pressure, stat=stat, warning=warning)
    if (stat == frostgrid_ok) then
      call print_status(name, stat, warning)
    else
      call print_status(name, stat, warning//frostgrid_message())
    end if
  end subroutine

  subroutine give_wrong_units()
    call plan%create("vars=rh_ice")
    call print_check("hPa", 280.0_wp, 5e-3_wp, 850.0_wp)
    call print_values("in spite of a warning", [t])
    call print_check("air", 220.0_wp, 5e-5_wp, 25000.0_wp)
    call print_check("Celsius", -53.0_wp, 5e-5_wp, 25000.0_wp)
    call print_check("g/kg", 280.0_wp, 5.0_wp, 85000.0_wp)
    call print_check("two faults", 350.0_wp, 1e-9_wp, 85000.0_wp)
    call print_check("no pressure", 220.0_wp, 5e-5_wp)
    call plan%evaluate(AIR, stream=c_null_ptr, warning=warning)
    call print_outcome("on a stream")
    call plan%create("vars=rh_ice humidity=relative_humidity rh_over=liquid")
    call print_check("fraction", 215.0_wp, 0.8_wp)
    call print_check("stratosphere", 215.0_wp, 0.8_wp, 3000.0_wp)
    call plan%destroy()
    call print_check("no plan", 220.0_wp, 5e-5_wp, 25000.0_wp)
  end subroutine

  !> With traps on, to convert either of these to another kind would stop the program.
  subroutine give_awkward_numbers()
    integer(bits), volatile :: patterns(2)
    real(wp) :: x(2)
    patterns = [transfer(huge(x), 0_bits) + 2_bits, 1_bits] ! A signaling NaN, and the least subnormal number.
    x = transfer(patterns, x)
    call print_bits("awkward", [vapor_pressure(x, 1.0_wp), svp_ice(x), svp_liquid(x), rh_ice(x, 1.0_wp), &
                                rh_liquid(x, 1.0_wp), frost_point(x(1)), dew_point(x(1))])
    call plan%create("vars=rh_ice")
    t = 220
    h = 5e-5_wp
    call plan%evaluate(out, temperature=t, humidity=h, pressure=x(1), warning=warning)
    call print_bits("awkward pressure", [out])
  end subroutine

  !> To print a subnormal number would trap too.
  subroutine print_bits(name, values)
    character(*), intent(in) :: name
    real(wp), intent(in) :: values(:)
    print '(2a, *(1x, i0))', name, ":", transfer(values, [0_bits])
  end subroutine

end program
