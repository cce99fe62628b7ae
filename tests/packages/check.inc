! What the Fortran drivers share: reading the table, and printing as tests/support/check_values.py expects.

  subroutine read_cells(t, p, q)
    real(real64), allocatable, intent(out) :: t(:), p(:), q(:)
    integer :: cells, i
    read (*, *) cells
    allocate (t(cells), p(cells), q(cells))
    read (*, *) (t(i), p(i), q(i), i=1, cells)
  end subroutine

  subroutine print_both(procedure_name, output, wide, narrow)
    character(*), intent(in) :: procedure_name, output
    real(real64), intent(in) :: wide(:)
    real(real32), intent(in) :: narrow(:)
    character(*), parameter :: line = '(a, 1x, a, 1x, a, 1x, i0, es26.16e3)'
    integer :: i
    print line, (procedure_name, "double", output, i - 1, wide(i), i=1, size(wide))
    print line, (procedure_name, "single", output, i - 1, narrow(i), i=1, size(narrow))
  end subroutine
