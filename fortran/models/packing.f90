!> A model crosses from Python as one array of parts, each after its length; see `packed` in kernels/codes.py.
module packing
   use constants, only: dp
   implicit none
   private
   public :: take_number, take_code, take_part

contains

   pure subroutine take_number(packed, at, number)
      real(dp), intent(in) :: packed(:)
      integer, intent(inout) :: at !! the first place not yet read
      real(dp), intent(out) :: number

      number = packed(at)
      at = at + 1
   end subroutine take_number

   pure subroutine take_code(packed, at, code)
      real(dp), intent(in) :: packed(:)
      integer, intent(inout) :: at
      integer, intent(out) :: code

      code = nint(packed(at))
      at = at + 1
   end subroutine take_code

   pure subroutine take_part(packed, at, part)
      real(dp), intent(in) :: packed(:)
      integer, intent(inout) :: at
      real(dp), allocatable, intent(out) :: part(:)
      integer :: length

      call take_code(packed, at, length)
      allocate (part(length))
      part(:) = packed(at:at + length - 1)
      at = at + length
   end subroutine take_part
end module packing
