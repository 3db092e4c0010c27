!> From the state to a piece's lanes, and back.
module transfers
   use constants, only: dp, lanes, boundary_periodic
   use layouts, only: deal, collect, batch_rows
   use pieces, only: piece_t
   use problems, only: problem_t
   implicit none
   private
   public :: load, store

contains

   pure subroutine load(problem, piece, u, cells)
      type(problem_t), intent(in) :: problem
      type(piece_t), intent(in) :: piece
      real(dp), intent(in) :: u(0:problem%sites - 1)
      real(dp), intent(out) :: cells(lanes, piece%layout%top:piece%layout%bottom, 0:1)
      real(dp) :: lines(2*batch_rows, lanes)
      integer :: row, count, lane

      do row = 1, piece%layout%rows, batch_rows
         count = min(batch_rows, piece%layout%rows - row + 1)
         do lane = 1, lanes
            call fetch(problem, u, first_site(piece, lane, row), 2*count, lines(:, lane))
         end do
         call deal(piece%layout, row, count, lines, cells)
      end do
      cells(:, 0, :) = 0 ! Runge-Kutta's arithmetic runs over the ghosts too
      cells(:, piece%layout%rows + 1, :) = 0
   end subroutine load

   !> Copy consecutive sites, which may lie beyond the state.
   pure subroutine fetch(problem, u, first, count, line)
      type(problem_t), intent(in) :: problem
      real(dp), intent(in) :: u(0:problem%sites - 1)
      integer, intent(in) :: first, count
      real(dp), intent(out) :: line(0:count - 1)
      integer :: k, site, n

      n = problem%sites
      if (first >= 0 .and. first + count <= n) then
         line = u(first:first + count - 1)
         return
      end if
      do k = 0, count - 1
         site = first + k
         if (problem%boundary == boundary_periodic) site = modulo(site, n)
         ! An infinite lattice's background has period two, and beyond an end any value will do.
         if (site < 0) site = modulo(site, 2)
         if (site >= n) site = n - 2 + modulo(site - n, 2)
         line(k) = u(site)
      end do
   end subroutine fetch

   !> Copy the piece's own sites, without its halos, back to the state.
   pure subroutine store(piece, cells, n, u)
      type(piece_t), intent(in) :: piece
      real(dp), intent(in) :: cells(piece%layout%size)
      integer, intent(in) :: n
      real(dp), intent(inout) :: u(0:n - 1)
      real(dp) :: lines(0:2*batch_rows - 1, lanes)
      integer :: row, count, lane, start, length, lap, low, high

      do row = 1, piece%layout%rows, batch_rows
         count = min(batch_rows, piece%layout%rows - row + 1)
         call collect(piece%layout, row, count, cells, lines)
         do lane = 1, lanes
            start = first_site(piece, lane, row)
            length = 2*min(count, piece%layout%rows - row + merge(1, 0, lane <= piece%layout%long))
            do lap = 0, n, n
               low = max(piece%first, start, lap)
               high = min(piece%last, start + length - 1, lap + n - 1)
               u(low - lap:high - lap) = lines(low - start:high - start, lane)
            end do
         end do
      end do
   end subroutine store

   pure integer function first_site(piece, lane, row)
      type(piece_t), intent(in) :: piece
      integer, intent(in) :: lane, row

      first_site = piece%start + 2*(piece%layout%before(lane) + row - 1)
   end function first_site
end module transfers
