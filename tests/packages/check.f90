! Sends the table of check values through plan%evaluate, and checks each procedure that computes no values.
! It is built with floating-point traps on, and first goes through fields with fill values.
program check
  use, intrinsic :: iso_c_binding, only: c_null_ptr
  use, intrinsic :: iso_fortran_env, only: real32, real64
  use, intrinsic :: ieee_arithmetic, only: ieee_is_nan
  use frostgrid
  implicit none
  type(frostgrid_plan) :: plan
  real(real64), allocatable :: t(:), p(:), q(:)
  real(real64) :: out(1)
  real(real32) :: field(4, 3, 2), humidity(4, 3, 2), rh(4, 3, 2)
  character(1000) :: vars
  integer :: stat

  field = 220
  humidity = 5e-5
  field(1, :, :) = 9.96921e36
  humidity(2, 1, 1) = 0
  call plan%create("vars=rh_ice fill_value=9.96921e36")
  call plan%evaluate(rh, temperature=field, humidity=humidity, levels=[2e4, 25e3, 3e4], level_dim=2)
  if (any(rh(1, :, :) /= 9.96921e36) .or. frostgrid_count("zero_humidity") /= 1) error stop 1
  if (abs(rh(3, 2, 2) - rh_ice(220., vapor_pressure(5e-5, 25e3))) > 1e-3) error stop 2
  if (count(ieee_is_nan(rh_ice(field, humidity))) /= 6 .or. .not. ieee_is_nan(frost_point(0.))) error stop 3
  if (.not. ieee_is_nan(rh_ice(51., 1000.))) error stop 4

  ! A section with gaps, and then what is refused.
  rh = -1
  call plan%evaluate(rh(3:4, :, 1), temperature=field(3:4, :, 1), humidity=humidity(3:4, :, 1), pressure=25e3)
  if (any(abs(rh(3:4, :, 1) - 75.7) > 0.1) .or. any(rh(1:2, :, :) /= -1)) error stop 5
  call plan%evaluate(rh, temperature=field(:, :, 1), humidity=humidity, pressure=25e3, stat=stat)
  if (stat /= frostgrid_usage_error .or. index(frostgrid_message(), "shape") == 0) error stop 6
  call plan%evaluate(rh, temperature=field, humidity=humidity, pressure=25e3, stream=c_null_ptr, stat=stat)
  if (stat /= frostgrid_device_error) error stop 7 ! The test hides any GPU.

  ! Saturated air, scaled at the equator and the pole.
  field = 220
  humidity = 100
  call plan%create("vars=rh_ice humidity=relative_humidity rh_over=ice humidity_scaling=teoh-2024")
  call plan%evaluate(rh, temperature=field, humidity=humidity, latitude=[0., 90., 0.], latitude_dim=2)
  if (any(abs(rh(:, 2, :) - 107.262) > 1e-3) .or. any(abs(rh(:, 3, :) - 98.536) > 1e-3)) error stop 8
  call plan%evaluate(out(1), temperature=220d0, humidity=100d0, latitude=-90d0)
  if (abs(out(1) - 107.262) > 1e-3) error stop 9
  call plan%evaluate(rh, temperature=field, humidity=humidity, latitude=[0., 90., 0.], stat=stat)
  if (stat /= frostgrid_usage_error .or. index(frostgrid_message(), "latitude_dim") == 0) error stop 10

  call plan%create("ice=iapws", stat)
  if (stat /= frostgrid_usage_error .or. index(frostgrid_message(), "iapws-2011") == 0) error stop 11
  call plan%create("vars=svp_ice")
  call plan%destroy()
  call plan%evaluate(out(1), temperature=220d0, stat=stat)
  if (stat /= frostgrid_usage_error .or. index(frostgrid_message(), "not created") == 0) error stop 12
  print '(a)', "checked plan%create plan%destroy frostgrid_message frostgrid_count"

  call read_cells(t, p, q)
  do
    read (*, '(a)', iostat=stat) vars
    if (stat /= 0) exit
    call plan%create("vars="//trim(vars))
    call through_the_plan(trim(vars)//",")
  end do
  call plan%destroy()

contains

  !> Each name in `names` ends in a comma.
  subroutine through_the_plan(names)
    character(*), intent(in) :: names
    real(real64) :: wide(size(t), 6)
    real(real32) :: narrow(size(t), 6), t32(size(t)), p32(size(t)), q32(size(t))
    integer :: outputs, i, first, last

    outputs = count([(names(i:i) == ",", i=1, len(names))])
    wide = -12345
    narrow = -12345
    t32 = real(t, real32)
    p32 = real(p, real32)
    q32 = real(q, real32)
    select case (outputs)
    case (1)
      call plan%evaluate(wide(:, 1), temperature=t, humidity=q, pressure=p)
      call plan%evaluate(narrow(:, 1), temperature=t32, humidity=q32, pressure=p32)
    case (2)
      call plan%evaluate(wide(:, 1), wide(:, 2), temperature=t, humidity=q, pressure=p)
      call plan%evaluate(narrow(:, 1), narrow(:, 2), temperature=t32, humidity=q32, pressure=p32)
    case (3)
      call plan%evaluate(wide(:, 1), wide(:, 2), wide(:, 3), temperature=t, humidity=q, pressure=p)
      call plan%evaluate(narrow(:, 1), narrow(:, 2), narrow(:, 3), temperature=t32, humidity=q32, pressure=p32)
    case (4)
      call plan%evaluate(wide(:, 1), wide(:, 2), wide(:, 3), wide(:, 4), &
                         temperature=t, humidity=q, pressure=p)
      call plan%evaluate(narrow(:, 1), narrow(:, 2), narrow(:, 3), narrow(:, 4), &
                         temperature=t32, humidity=q32, pressure=p32)
    case (5)
      call plan%evaluate(wide(:, 1), wide(:, 2), wide(:, 3), wide(:, 4), wide(:, 5), &
                         temperature=t, humidity=q, pressure=p)
      call plan%evaluate(narrow(:, 1), narrow(:, 2), narrow(:, 3), narrow(:, 4), narrow(:, 5), &
                         temperature=t32, humidity=q32, pressure=p32)
    case (6)
      call plan%evaluate(wide(:, 1), wide(:, 2), wide(:, 3), wide(:, 4), wide(:, 5), wide(:, 6), &
                         temperature=t, humidity=q, pressure=p)
      call plan%evaluate(narrow(:, 1), narrow(:, 2), narrow(:, 3), narrow(:, 4), narrow(:, 5), narrow(:, 6), &
                         temperature=t32, humidity=q32, pressure=p32)
    end select

    first = 1
    do i = 1, outputs
      last = first + index(names(first:), ",") - 2
      call print_both("plan%evaluate", names(first:last), wide(:, i), narrow(:, i))
      first = last + 2
    end do
  end subroutine

  include "check.inc"
end program
