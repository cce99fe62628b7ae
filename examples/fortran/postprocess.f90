! A model's post-processor: RH over ice on hybrid levels, in a field with fill values.
program postprocess
  use frostgrid
  implicit none
  real, parameter :: fill = -999, a(2) = [15000., 12000.], b(2) = [0.1, 0.2]
  real :: t(3, 4, 2), q(3, 4, 2), ps(3, 4), rh(3, 4, 2), point(3, 4, 2)
  type(frostgrid_plan) :: plan

  t = 220
  q = 5e-5
  ps = 1e5
  t(3, 4, :) = fill

  call plan%create("vars=rh_ice,frost_point fill_value=-999")
  call plan%evaluate(rh, point, temperature=t, humidity=q, a=a, b=b, surface_pressure=ps, level_dim=3)
  print '(a, 2f7.1, a, i0)', "RH over ice by level:", rh(1, 1, :), "; missing cells: ", frostgrid_count("missing:rh_ice")
  call plan%destroy()

  print '(a, f7.1)', "The same for one cell:", rh_ice(220., vapor_pressure(5e-5, 25000.))
end program
