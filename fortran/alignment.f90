!> Work arrays that start on a cache line, so that no vector load straddles two.
module alignment
   use, intrinsic :: iso_c_binding, only: c_loc, c_intptr_t
   use constants, only: dp
   implicit none
   private
   public :: aligned

contains

   !> Fortran has no alignment attribute, so start at the first 64-byte boundary.
   function aligned(memory) result(cells)
      real(dp), intent(in), target, contiguous :: memory(:)
      real(dp), pointer, contiguous :: cells(:)

      cells => memory(1 + modulo(-transfer(c_loc(memory), 0_c_intptr_t), 64_c_intptr_t)/8:)
   end function aligned
end module alignment
