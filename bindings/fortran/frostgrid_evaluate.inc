! The array call for one kind of real. frostgrid.F90 includes this file twice, with the names in capitals defined.

  !> Evaluates arrays of any rank and one shape. Give the plan's outputs in their order as `out1`, `out2` and so on.
  !> The pressure is a scalar or a field in `pressure`; or `levels`; or `a` + `b` `surface_pressure`. Levels lie along
  !> dimension `level_dim`. With `stream` (c_null_ptr is the default one), every array but a scalar pressure must be a
  !> device address, as within `!$acc host_data use_device`, and the call only enqueues the work.
  !> `latitude` is a scalar, a field, or an array along some neighboring dimensions, of which `latitude_dim` is the first.
  !> So is `engine_efficiency`, for a plan with engine_efficiency=input.
  !> `warning` is empty, or has a line for each sign that the inputs, which must be on the host, are in wrong units.
  subroutine EVALUATE(plan, out1, out2, out3, out4, out5, out6, temperature, humidity, pressure, levels, a, b, &
                      surface_pressure, level_dim, stream, stat, latitude, latitude_dim, &
                      engine_efficiency, engine_efficiency_dim, warning)
    class(frostgrid_plan), intent(in) :: plan
    real(WP), contiguous, target, intent(inout) :: out1(..)
    real(WP), contiguous, target, intent(inout), optional :: out2(..), out3(..), out4(..), out5(..), out6(..)
    real(WP), contiguous, target, intent(in), optional :: temperature(..), humidity(..), pressure(..)
    real(WP), contiguous, target, intent(in), optional :: levels(:), a(:), b(:), surface_pressure(..)
    real(WP), contiguous, target, intent(in), optional :: latitude(..), engine_efficiency(..)
    integer, intent(in), optional :: level_dim, latitude_dim, engine_efficiency_dim
    type(c_ptr), intent(in), optional :: stream
    integer, intent(out), optional :: stat
    character(:), allocatable, intent(out), optional :: warning

    integer(c_size_t) :: extents(rank(out1)), cells, more_count
    type(c_ptr) :: outputs(6), t, h
    type(c_pressure) :: p
    type(c_input) :: more(2)
    character(32, c_char), target :: more_names(size(more))
    character(:), allocatable :: problem
    real(WP), pointer :: constant
    integer(c_int) :: status
    integer :: given, i

    extents = shape(out1, c_size_t)
    cells = product(extents)
    problem = ""
    outputs = c_null_ptr
    t = c_null_ptr
    h = c_null_ptr
    call take(out1, outputs(1))
    if (present(out2)) call take(out2, outputs(2))
    if (present(out3)) call take(out3, outputs(3))
    if (present(out4)) call take(out4, outputs(4))
    if (present(out5)) call take(out5, outputs(5))
    if (present(out6)) call take(out6, outputs(6))
    if (present(temperature)) call take(temperature, t)
    if (present(humidity)) call take(humidity, h)
    given = count([.true., present(out2), present(out3), present(out4), present(out5), present(out6)])

    if (count([present(pressure), present(levels), present(a)]) > 1) then
      problem = "give only one of pressure, levels, and a with b"
    else if (present(pressure)) then
      if (rank(pressure) == 0) then
        call c_f_pointer(c_loc(pressure), constant)
        p = c_pressure(layout_constant, WIDENED(constant))
      else
        p%layout = layout_field
        call take(pressure, p%values)
      end if
    else if (present(levels)) then
      p%layout = layout_levels
      call take_levels(levels, p%a)
    else if (present(a) .and. present(b) .and. present(surface_pressure)) then
      p%layout = layout_hybrid
      call take_levels(a, p%a)
      call take_levels(b, p%b)
      if (problem == "" .and. cells > 0) then
        p%values = c_loc(surface_pressure)
        if (.not. same(shape(surface_pressure, c_size_t), pack(extents, [(i /= level_dim, i=1, size(extents))]))) &
          problem = "surface_pressure must have the shape of the other arrays, without level_dim"
      end if
    end if
    more_count = 0
    if (present(latitude)) call take_further("latitude", latitude, latitude_dim)
    if (present(engine_efficiency)) call take_further("engine_efficiency", engine_efficiency, engine_efficiency_dim)
    if (present(warning) .and. present(stream)) problem = "warning needs arrays on the host, so it cannot go with stream"
    if (given /= c_output_count(plan%handle)) problem = "the plan was not created, or has another number of outputs"

    if (present(warning)) warning = ""
    if (problem /= "") then
      status = c_refuse(problem//c_null_char)
    else if (present(stream)) then
      status = ON_DEVICE(plan%handle, cells, t, h, p, more, more_count, outputs, stream)
    else
      status = frostgrid_ok
      if (present(warning)) status = CHECK_INPUTS(plan%handle, cells, t, h, p) ! First, as an output may replace an input.
      if (status == implausible_input) then
        warning = frostgrid_message()
        status = frostgrid_ok
      end if
      if (status == frostgrid_ok) status = ON_HOST(plan%handle, cells, t, h, p, more, more_count, outputs)
    end if
    call conclude(status, stat)

  contains

    pure logical function same(x, y)
      integer(c_size_t), intent(in) :: x(:), y(:)
      same = size(x) == size(y)
      if (same) same = all(x == y)
    end function

    subroutine take(array, address)
      real(WP), target, intent(in) :: array(..)
      type(c_ptr), intent(inout) :: address
      if (.not. same(shape(array, c_size_t), extents)) then
        problem = "the arrays differ in shape"
      else if (cells > 0) then
        address = c_loc(array)
      end if
    end subroutine

    subroutine take_levels(values, address)
      real(WP), target, intent(in) :: values(:)
      type(c_ptr), intent(inout) :: address
      if (.not. present(level_dim)) then
        problem = "levels need level_dim, the dimension along which they lie"
      else if (level_dim < 1 .or. level_dim > size(extents)) then
        problem = "level_dim is no dimension of the arrays"
      else if (size(values, kind=c_size_t) /= extents(level_dim)) then
        problem = "the number of levels is not the arrays' extent along level_dim"
      else if (cells > 0) then
        address = c_loc(values)
        p%level_count = extents(level_dim)
        p%cells_per_level = product(extents(:level_dim - 1))
      end if
    end subroutine

    subroutine take_further(name, values, first_dim)
      character(*), intent(in) :: name
      real(WP), target, intent(in) :: values(..)
      integer, intent(in), optional :: first_dim
      integer :: first, last
      first = 1
      if (present(first_dim)) first = first_dim
      last = first + rank(values) - 1
      if (.not. present(first_dim) .and. last > 0 .and. last < size(extents)) then
        problem = "this "//name//" needs "//name//"_dim, the first dimension along which it lies"
      else if (first < 1 .or. last > size(extents)) then
        problem = name//"_dim leaves no room for the "//name//" among the dimensions of the arrays"
      else if (.not. same(shape(values, c_size_t), extents(first:last))) then
        problem = "the "//name//" does not have the arrays' extents from "//name//"_dim on"
      else if (cells > 0) then
        more_count = more_count + 1
        more_names(more_count) = name//c_null_char
        more(more_count) = c_input(c_loc(more_names(more_count)), c_loc(values), product(extents(first:last)), &
                                   product(extents(:first - 1)))
      end if
    end subroutine
  end subroutine
