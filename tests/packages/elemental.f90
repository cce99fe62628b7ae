! Reads rows of T, p and q from standard input, and prints the seven elemental functions in real64, then in real32.
program elemental
  use, intrinsic :: iso_fortran_env, only: real32, real64
  use frostgrid
  implicit none
  real(real64) :: t(1), p(1), q(1), e(1)
  real(real32) :: t32(1), e32(1)
  integer :: stat

  do
    read (*, *, iostat=stat) t, p, q
    if (stat /= 0) exit
    e = vapor_pressure(q, p)
    t32 = real(t, real32)
    e32 = vapor_pressure(real(q, real32), real(p, real32))
    print '(14es25.16)', &
      e, svp_ice(t), svp_liquid(t), rh_ice(t, e), rh_liquid(t, e), frost_point(e), dew_point(e), &
      e32, svp_ice(t32), svp_liquid(t32), rh_ice(t32, e32), rh_liquid(t32, e32), frost_point(e32), dew_point(e32)
  end do
end program
