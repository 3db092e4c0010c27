!> The sides of a piece between steps: what its edges have spoiled, and whether a resting side still rests.
module rims
   use constants, only: dp
   use layouts, only: cell_of
   use pieces, only: piece_t, side_t
   implicit none
   private
   public :: rim_t, rim_of, mend, erase, is_leaking

   !> One side of a piece, as it lies in the cells.
   type :: rim_t
      type(side_t) :: side
      integer :: padding               !! sites of the layout beyond the halo
      integer, allocatable :: cells(:) !! from the outermost inwards, and a little way into the piece's own
   end type rim_t

contains

   pure type(rim_t) function rim_of(piece, which) result(rim)
      type(piece_t), intent(in) :: piece
      integer, intent(in) :: which !! 1 left, 2 right
      integer :: outside, length, k

      rim%side = piece%sides(which)
      outside = merge(piece%first - piece%start, piece%start + piece%layout%width - 1 - piece%last, which == 1)
      rim%padding = outside - rim%side%halo
      length = outside + 2 + merge(rim%side%decay, 0, rim%side%rests)
      rim%cells = [(cell_of(piece%layout, merge(k, piece%layout%width - 1 - k, which == 1)), k=0, length - 1)]
   end function rim_of

   pure integer function spoiled(rim, step)
      type(rim_t), intent(in) :: rim
      integer, intent(in) :: step

      spoiled = rim%padding + min(step*rim%side%decay, rim%side%halo)
   end function spoiled

   !> Continue the last good pair over what this step has spoiled. That adds no new extreme, and restores a rest.
   pure subroutine mend(rim, step, cells)
      type(rim_t), intent(in) :: rim
      integer, intent(in) :: step
      real(dp), intent(inout), contiguous :: cells(:)
      integer :: good, k

      do good = spoiled(rim, step) + 1, spoiled(rim, step) + 2
         do k = good - 2, 1, -2
            cells(rim%cells(k)) = cells(rim%cells(good))
         end do
      end do
   end subroutine mend

   pure subroutine erase(rim, step, cells)
      type(rim_t), intent(in) :: rim
      integer, intent(in) :: step
      real(dp), intent(inout), contiguous :: cells(:)

      cells(rim%cells(:spoiled(rim, step))) = 0
   end subroutine erase

   !> Whether waves have come so near a resting side that the next step may carry them out of the piece.
   pure logical function is_leaking(rim, cells)
      type(rim_t), intent(in) :: rim
      real(dp), intent(in), contiguous :: cells(:)
      integer :: k

      is_leaking = .false.
      if (.not. rim%side%rests) return
      do k = spoiled(rim, 1) + 1, size(rim%cells) - 2
         if (cells(rim%cells(k)) /= cells(rim%cells(k + 2))) is_leaking = .true.
      end do
   end function is_leaking
end module rims
