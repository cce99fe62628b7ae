! Sends the table of check values through the seven elemental functions, in both kinds.
program elemental
  use, intrinsic :: iso_fortran_env, only: real32, real64
  use frostgrid
  implicit none
  real(real64), allocatable :: t(:), p(:), q(:), e(:)
  real(real32), allocatable :: t32(:), e32(:)

  call read_cells(t, p, q)
  e = vapor_pressure(q, p)
  t32 = real(t, real32)
  e32 = vapor_pressure(real(q, real32), real(p, real32))
  call print_both("vapor_pressure", "vapor_pressure", e, e32)
  call print_both("svp_ice", "svp_ice", svp_ice(t), svp_ice(t32))
  call print_both("svp_liquid", "svp_liquid", svp_liquid(t), svp_liquid(t32))
  call print_both("rh_ice", "rh_ice", rh_ice(t, e), rh_ice(t32, e32))
  call print_both("rh_liquid", "rh_liquid", rh_liquid(t, e), rh_liquid(t32, e32))
  call print_both("frost_point", "frost_point", frost_point(e), frost_point(e32))
  call print_both("dew_point", "dew_point", dew_point(e), dew_point(e32))

contains

  include "check.inc"
end program
