! frostgrid for Fortran 2018. Values are in K, Pa and kg/kg, with RH in percent. docs/embedding.md shows its use.
module frostgrid
  use, intrinsic :: iso_c_binding
  use, intrinsic :: iso_fortran_env, only: real32, real64, int64
  implicit none
  private

  public :: frostgrid_plan, frostgrid_message, frostgrid_count
  public :: vapor_pressure, svp_ice, svp_liquid, rh_ice, rh_liquid, frost_point, dew_point

  integer, parameter, public :: frostgrid_ok = 0, frostgrid_error = 1, frostgrid_usage_error = 2, &
                                frostgrid_range_error = 3, frostgrid_device_error = 4
  integer(c_int), parameter :: implausible_input = 5 ! No failure here: it fills `warning`.
  integer(c_int), parameter :: layout_constant = 1, layout_field = 2, layout_levels = 3, layout_hybrid = 4

  !> A request, checked and prepared. Copies share it, so destroy one of them only.
  type :: frostgrid_plan
    private
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure :: create, destroy
    procedure, private :: evaluate_real32, evaluate_real64
    generic :: evaluate => evaluate_real32, evaluate_real64
  end type

  type, bind(c) :: c_pressure
    integer(c_int) :: layout = 0
    real(c_double) :: constant = 0
    type(c_ptr) :: values = c_null_ptr, a = c_null_ptr, b = c_null_ptr
    integer(c_size_t) :: level_count = 1, cells_per_level = 1
  end type

  type, bind(c) :: c_input
    type(c_ptr) :: name = c_null_ptr, values = c_null_ptr
    integer(c_size_t) :: count = 1, cells_per_value = 1
  end type

  ! Each has a body of its own: gfortran 12 loses `value` in `procedure(abstract), bind(c)` declarations.
  interface
    pure real(c_double) function c_svp_ice(temperature) bind(c, name="frostgrid_svp_ice")
      import
      real(c_double), value :: temperature
    end function
    pure real(c_double) function c_svp_liquid(temperature) bind(c, name="frostgrid_svp_liquid")
      import
      real(c_double), value :: temperature
    end function
    pure real(c_double) function c_frost_point(e) bind(c, name="frostgrid_frost_point")
      import
      real(c_double), value :: e
    end function
    pure real(c_double) function c_dew_point(e) bind(c, name="frostgrid_dew_point")
      import
      real(c_double), value :: e
    end function
    pure real(c_double) function c_vapor_pressure(q, pressure) bind(c, name="frostgrid_vapor_pressure")
      import
      real(c_double), value :: q, pressure
    end function
    pure real(c_double) function c_rh_ice(temperature, e) bind(c, name="frostgrid_rh_ice")
      import
      real(c_double), value :: temperature, e
    end function
    pure real(c_double) function c_rh_liquid(temperature, e) bind(c, name="frostgrid_rh_liquid")
      import
      real(c_double), value :: temperature, e
    end function
    pure real(c_float) function c_svp_ice_float(temperature) bind(c, name="frostgrid_svp_ice_float")
      import
      real(c_float), value :: temperature
    end function
    pure real(c_float) function c_svp_liquid_float(temperature) bind(c, name="frostgrid_svp_liquid_float")
      import
      real(c_float), value :: temperature
    end function
    pure real(c_float) function c_frost_point_float(e) bind(c, name="frostgrid_frost_point_float")
      import
      real(c_float), value :: e
    end function
    pure real(c_float) function c_dew_point_float(e) bind(c, name="frostgrid_dew_point_float")
      import
      real(c_float), value :: e
    end function
    pure real(c_float) function c_vapor_pressure_float(q, pressure) bind(c, name="frostgrid_vapor_pressure_float")
      import
      real(c_float), value :: q, pressure
    end function
    pure real(c_float) function c_rh_ice_float(temperature, e) bind(c, name="frostgrid_rh_ice_float")
      import
      real(c_float), value :: temperature, e
    end function
    pure real(c_float) function c_rh_liquid_float(temperature, e) bind(c, name="frostgrid_rh_liquid_float")
      import
      real(c_float), value :: temperature, e
    end function
    integer(c_int) function c_host_real32(plan, cells, temperature, humidity, pressure, more, more_count, outputs) &
        bind(c, name="frostgrid_evaluate_with_float")
      import
      type(c_ptr), value :: plan, temperature, humidity
      integer(c_size_t), value :: cells, more_count
      type(c_pressure), intent(in) :: pressure
      type(c_input), intent(in) :: more(*)
      type(c_ptr), intent(in) :: outputs(*)
    end function
    integer(c_int) function c_host_real64(plan, cells, temperature, humidity, pressure, more, more_count, outputs) &
        bind(c, name="frostgrid_evaluate_with_double")
      import
      type(c_ptr), value :: plan, temperature, humidity
      integer(c_size_t), value :: cells, more_count
      type(c_pressure), intent(in) :: pressure
      type(c_input), intent(in) :: more(*)
      type(c_ptr), intent(in) :: outputs(*)
    end function
    integer(c_int) function c_device_real32(plan, cells, temperature, humidity, pressure, more, more_count, &
        outputs, stream) bind(c, name="frostgrid_evaluate_device_with_float")
      import
      type(c_ptr), value :: plan, temperature, humidity, stream
      integer(c_size_t), value :: cells, more_count
      type(c_pressure), intent(in) :: pressure
      type(c_input), intent(in) :: more(*)
      type(c_ptr), intent(in) :: outputs(*)
    end function
    integer(c_int) function c_device_real64(plan, cells, temperature, humidity, pressure, more, more_count, &
        outputs, stream) bind(c, name="frostgrid_evaluate_device_with_double")
      import
      type(c_ptr), value :: plan, temperature, humidity, stream
      integer(c_size_t), value :: cells, more_count
      type(c_pressure), intent(in) :: pressure
      type(c_input), intent(in) :: more(*)
      type(c_ptr), intent(in) :: outputs(*)
    end function
    integer(c_int) function c_check_real32(plan, cells, temperature, humidity, pressure) &
        bind(c, name="frostgrid_check_inputs_float")
      import
      type(c_ptr), value :: plan, temperature, humidity
      integer(c_size_t), value :: cells
      type(c_pressure), intent(in) :: pressure
    end function
    integer(c_int) function c_check_real64(plan, cells, temperature, humidity, pressure) &
        bind(c, name="frostgrid_check_inputs_double")
      import
      type(c_ptr), value :: plan, temperature, humidity
      integer(c_size_t), value :: cells
      type(c_pressure), intent(in) :: pressure
    end function
    integer(c_int) function c_create(options, plan) bind(c, name="frostgrid_plan_create")
      import
      character(kind=c_char), intent(in) :: options(*)
      type(c_ptr), intent(out) :: plan
    end function
    subroutine c_destroy(plan) bind(c, name="frostgrid_plan_destroy")
      import
      type(c_ptr), value :: plan
    end subroutine
    integer(c_size_t) function c_output_count(plan) bind(c, name="frostgrid_plan_output_count")
      import
      type(c_ptr), value :: plan
    end function
    type(c_ptr) function c_message() bind(c, name="frostgrid_message")
      import
    end function
    integer(c_int) function c_refuse(message) bind(c, name="frostgrid_usage_error_with")
      import
      character(kind=c_char), intent(in) :: message(*)
    end function
    integer(c_int) function c_count(name, count) bind(c, name="frostgrid_count")
      import
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), intent(out) :: count
    end function
    pure real(c_double) function c_from_float(x) bind(c, name="frostgrid_from_float")
      import
      real(c_float), value :: x
    end function
    integer(c_size_t) function c_strlen(text) bind(c, name="strlen")
      import
      type(c_ptr), value :: text
    end function
  end interface

  ! Elemental, with the default formulations. A missing or impossible input gives NaN. No input raises an exception
  ! but inexact, as frostgrid.h says. So nothing here converts between kinds, which traps on a signaling NaN.

  interface vapor_pressure ! (specific_humidity, pressure)
    module procedure vapor_pressure_real32, vapor_pressure_real64
  end interface
  interface svp_ice ! (temperature)
    module procedure svp_ice_real32, svp_ice_real64
  end interface
  interface svp_liquid ! (temperature)
    module procedure svp_liquid_real32, svp_liquid_real64
  end interface
  interface rh_ice ! (temperature, vapor_pressure)
    module procedure rh_ice_real32, rh_ice_real64
  end interface
  interface rh_liquid ! (temperature, vapor_pressure)
    module procedure rh_liquid_real32, rh_liquid_real64
  end interface
  interface frost_point ! (vapor_pressure)
    module procedure frost_point_real32, frost_point_real64
  end interface
  interface dew_point ! (vapor_pressure)
    module procedure dew_point_real32, dew_point_real64
  end interface

contains

  !> `options` are the command line's, as in "vars=rh_ice,frost_point ice=iapws-2011 fill_value=-999".
  subroutine create(plan, options, stat)
    class(frostgrid_plan), intent(inout) :: plan
    character(*), intent(in), optional :: options
    integer, intent(out), optional :: stat
    call plan%destroy()
    if (present(options)) then
      call conclude(c_create(options//c_null_char, plan%handle), stat)
    else
      call conclude(c_create(c_null_char, plan%handle), stat)
    end if
  end subroutine

  subroutine destroy(plan)
    class(frostgrid_plan), intent(inout) :: plan
    call c_destroy(plan%handle)
    plan%handle = c_null_ptr
  end subroutine

  !> Why this thread's last failed call failed.
  function frostgrid_message() result(message)
    character(:), allocatable :: message
    character(kind=c_char), pointer :: characters(:)
    call c_f_pointer(c_message(), characters, [c_strlen(c_message())])
    allocate (character(size(characters)) :: message)
    message = transfer(characters, message)
  end function

  !> A count from this thread's last evaluation, such as "out_of_range" or "missing:rh_ice"; -1 for an unknown name.
  integer(int64) function frostgrid_count(name)
    character(*), intent(in) :: name
    if (c_count(trim(name)//c_null_char, frostgrid_count) /= frostgrid_ok) frostgrid_count = -1
  end function

  !> As with Fortran's own statements, a failure stops the program unless the caller takes `stat`.
  subroutine conclude(status, stat)
    integer(c_int), intent(in) :: status
    integer, intent(out), optional :: stat
    character(:), allocatable :: message
    if (present(stat)) then
      stat = status
    else if (status /= frostgrid_ok) then
      message = "frostgrid: "//frostgrid_message()
      error stop message
    end if
  end subroutine

#define WP real32
#define EVALUATE evaluate_real32
#define ON_HOST c_host_real32
#define ON_DEVICE c_device_real32
#define CHECK_INPUTS c_check_real32
#define WIDENED c_from_float
#include "frostgrid_evaluate.inc"
#undef WP
#undef EVALUATE
#undef ON_HOST
#undef ON_DEVICE
#undef CHECK_INPUTS
#undef WIDENED

#define WP real64
#define EVALUATE evaluate_real64
#define ON_HOST c_host_real64
#define ON_DEVICE c_device_real64
#define CHECK_INPUTS c_check_real64
#define WIDENED
#include "frostgrid_evaluate.inc"

  elemental real(real64) function vapor_pressure_real64(specific_humidity, pressure) result(value)
    real(real64), intent(in) :: specific_humidity, pressure
    value = c_vapor_pressure(specific_humidity, pressure)
  end function

  elemental real(real32) function vapor_pressure_real32(specific_humidity, pressure) result(value)
    real(real32), intent(in) :: specific_humidity, pressure
    value = c_vapor_pressure_float(specific_humidity, pressure)
  end function

  elemental real(real64) function svp_ice_real64(temperature) result(value)
    real(real64), intent(in) :: temperature
    value = c_svp_ice(temperature)
  end function

  elemental real(real32) function svp_ice_real32(temperature) result(value)
    real(real32), intent(in) :: temperature
    value = c_svp_ice_float(temperature)
  end function

  elemental real(real64) function svp_liquid_real64(temperature) result(value)
    real(real64), intent(in) :: temperature
    value = c_svp_liquid(temperature)
  end function

  elemental real(real32) function svp_liquid_real32(temperature) result(value)
    real(real32), intent(in) :: temperature
    value = c_svp_liquid_float(temperature)
  end function

  elemental real(real64) function rh_ice_real64(temperature, vapor_pressure) result(value)
    real(real64), intent(in) :: temperature, vapor_pressure
    value = c_rh_ice(temperature, vapor_pressure)
  end function

  elemental real(real32) function rh_ice_real32(temperature, vapor_pressure) result(value)
    real(real32), intent(in) :: temperature, vapor_pressure
    value = c_rh_ice_float(temperature, vapor_pressure)
  end function

  elemental real(real64) function rh_liquid_real64(temperature, vapor_pressure) result(value)
    real(real64), intent(in) :: temperature, vapor_pressure
    value = c_rh_liquid(temperature, vapor_pressure)
  end function

  elemental real(real32) function rh_liquid_real32(temperature, vapor_pressure) result(value)
    real(real32), intent(in) :: temperature, vapor_pressure
    value = c_rh_liquid_float(temperature, vapor_pressure)
  end function

  elemental real(real64) function frost_point_real64(vapor_pressure) result(value)
    real(real64), intent(in) :: vapor_pressure
    value = c_frost_point(vapor_pressure)
  end function

  elemental real(real32) function frost_point_real32(vapor_pressure) result(value)
    real(real32), intent(in) :: vapor_pressure
    value = c_frost_point_float(vapor_pressure)
  end function

  elemental real(real64) function dew_point_real64(vapor_pressure) result(value)
    real(real64), intent(in) :: vapor_pressure
    value = c_dew_point(vapor_pressure)
  end function

  elemental real(real32) function dew_point_real32(vapor_pressure) result(value)
    real(real32), intent(in) :: vapor_pressure
    value = c_dew_point_float(vapor_pressure)
  end function

end module
