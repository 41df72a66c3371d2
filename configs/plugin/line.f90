! The straight line of line.c, in Fortran.
!
!   gfortran -O2 -shared -fPIC configs/plugin/line.f90 -o line.so
!   ptnest plugin --library line.so --plugin-argument configs/plugin/data.txt \
!                 --prior-file configs/plugin/prior.txt
module line
  use, intrinsic :: iso_c_binding
  implicit none

  type :: points
    real(c_double), allocatable :: x(:), y(:)
    character(kind=c_char, len=80) :: error = ''
  end type

contains

  function open_data(argument) result(state) bind(c, name='ptnest_open')
    character(kind=c_char), intent(in) :: argument(*)
    type(c_ptr) :: state
    type(points), pointer :: data
    character(len=:), allocatable :: path
    real(c_double) :: x, y
    integer :: unit, status

    ! A C string ends at a zero byte.
    path = ''
    do while (argument(len(path) + 1) /= c_null_char)
      path = path//argument(len(path) + 1)
    end do

    allocate (data)
    allocate (data%x(0), data%y(0))
    state = c_loc(data)
    open (newunit=unit, file=path, status='old', action='read', iostat=status)
    if (status /= 0) then
      data%error = '--plugin-argument must name a readable file of x y pairs'//c_null_char
      return
    end if

    do
      read (unit, *, iostat=status) x, y
      if (status /= 0) exit
      data%x = [data%x, x]
      data%y = [data%y, y]
    end do
    if (status > 0) data%error = 'the data must be pairs of numbers'//c_null_char
    close (unit)
  end function

  function open_error(state) result(message) bind(c, name='ptnest_open_error')
    type(c_ptr), value :: state
    type(c_ptr) :: message
    type(points), pointer :: data

    call c_f_pointer(state, data)
    message = c_null_ptr
    if (data%error /= '') message = c_loc(data%error(1:1))
  end function

  function log_likelihood(parameters, count, state) result(value) &
    bind(c, name='ptnest_log_likelihood')
    integer(c_size_t), value :: count
    real(c_double), intent(in) :: parameters(count)
    type(c_ptr), value :: state
    real(c_double) :: value, intercept
    real(c_double), parameter :: log_two_pi = log(8*atan(1.0_c_double))
    type(points), pointer :: data

    call c_f_pointer(state, data)
    intercept = 0
    if (count > 1) intercept = parameters(2)
    value = -(sum((data%y - parameters(1)*data%x - intercept)**2) + size(data%x)*log_two_pi)/2
  end function

  subroutine close_data(state) bind(c, name='ptnest_close')
    type(c_ptr), value :: state
    type(points), pointer :: data

    call c_f_pointer(state, data)
    deallocate (data)
  end subroutine

end module
