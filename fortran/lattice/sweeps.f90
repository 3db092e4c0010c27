!> The hot loops: advance the sites of one parity, with the others frozen.
!>
!> Each flux serves two sites from a register. Equal fluxes cancel exactly, so constant states and stationary shocks
!> never move.
module sweeps
   use alignment, only: aligned
   use constants, only: dp, model_quadratic, model_polynomial
   use fluxes, only: model_t, fill_flux, move_all
   use programs, only: strip
   use tiles, only: lanes
   implicit none
   private
   public :: sweep_parity

contains

   !> The ghost row of the other parity must be filled.
   subroutine sweep_parity(model, rows, cells, parity, h)
      type(model_t), intent(in) :: model
      integer, value :: rows, parity
      real(dp), intent(inout) :: cells(lanes, 0:rows + 1, 0:1)
      real(dp), value :: h

      ! An even site's left neighbour is one row up; an odd site's is in its own row.
      if (model%kind == model_quadratic) then
         call quadratic_sweep(rows, cells(1, 1, parity), cells(1, parity, 1 - parity), h/2)
      else if (model%kind == model_polynomial .and. size(model%c) <= 4) then
         call cubic_sweep(model%c, rows, cells(1, 1, parity), cells(1, parity, 1 - parity), h/2)
      else if (model%kind == model_polynomial .and. size(model%c) <= 6) then
         call quintic_sweep(model%c, rows, cells(1, 1, parity), cells(1, parity, 1 - parity), h/2)
      else
         call general_sweep(model, rows, cells(1, 1, parity), cells(1, parity, 1 - parity), h/2)
      end if
   end subroutine sweep_parity

   !> Two multiplications and two additions a site.
   subroutine quadratic_sweep(rows, u, driver, weight)
      integer, value :: rows
      real(dp), intent(inout) :: u(lanes, rows)
      real(dp), intent(in) :: driver(lanes, 0:rows)
      real(dp), value :: weight
      real(dp) :: outer(lanes), middle(lanes)
      integer :: row, lane

      outer = driver(:, 0)**2
      !GCC$ unroll 2
      do row = 1, rows - 1, 2
         !$omp simd
         do lane = 1, lanes
            middle(lane) = driver(lane, row)**2
            u(lane, row) = u(lane, row) + weight*(outer(lane) - middle(lane))
            outer(lane) = driver(lane, row + 1)**2
            u(lane, row + 1) = u(lane, row + 1) + weight*(middle(lane) - outer(lane))
         end do
      end do
      if (mod(rows, 2) == 1) u(:, rows) = u(:, rows) + weight*(outer - driver(:, rows)**2)
   end subroutine quadratic_sweep

   subroutine cubic_sweep(coefficients, rows, u, driver, weight)
      real(dp), intent(in) :: coefficients(:)
      integer, value :: rows
      real(dp), intent(inout) :: u(lanes, rows)
      real(dp), intent(in) :: driver(lanes, 0:rows)
      real(dp), value :: weight
      real(dp) :: c(4), left(lanes), right(lanes), x
      integer :: row, lane

      c = 0
      c(:size(coefficients)) = coefficients
      left = c(1) + driver(:, 0)*(c(2) + driver(:, 0)*(c(3) + driver(:, 0)*c(4)))
      do row = 1, rows
         !$omp simd private(x)
         do lane = 1, lanes
            x = driver(lane, row)
            right(lane) = c(1) + x*(c(2) + x*(c(3) + x*c(4)))
            u(lane, row) = u(lane, row) + weight*(left(lane) - right(lane))
            left(lane) = right(lane)
         end do
      end do
   end subroutine cubic_sweep

   subroutine quintic_sweep(coefficients, rows, u, driver, weight)
      real(dp), intent(in) :: coefficients(:)
      integer, value :: rows
      real(dp), intent(inout) :: u(lanes, rows)
      real(dp), intent(in) :: driver(lanes, 0:rows)
      real(dp), value :: weight
      real(dp) :: c(6), left(lanes), right(lanes), x
      integer :: row, lane

      c = 0
      c(:size(coefficients)) = coefficients
      right = driver(:, 0)
      left = c(1) + right*(c(2) + right*(c(3) + right*(c(4) + right*(c(5) + right*c(6)))))
      do row = 1, rows
         !$omp simd private(x)
         do lane = 1, lanes
            x = driver(lane, row)
            right(lane) = c(1) + x*(c(2) + x*(c(3) + x*(c(4) + x*(c(5) + x*c(6)))))
            u(lane, row) = u(lane, row) + weight*(left(lane) - right(lane))
            left(lane) = right(lane)
         end do
      end do
   end subroutine quintic_sweep

   !> A strip at a time, so that the fluxes do not push the tile out of the cache.
   subroutine general_sweep(model, rows, u, driver, weight)
      type(model_t), intent(in) :: model
      integer, value :: rows
      real(dp), intent(inout) :: u(lanes*rows)
      real(dp), intent(in) :: driver(lanes*(rows + 1))
      real(dp), value :: weight
      real(dp), target :: memory(strip + 8)
      real(dp), pointer, contiguous :: f(:)
      integer :: first, count

      f => aligned(memory)
      do first = 1, lanes*rows, strip - lanes
         count = min(strip - lanes, lanes*rows - first + 1)
         call fill_flux(model, count + lanes, driver(first), f)
         call move_all(model, count, u(first), weight, f, f(lanes + 1:))
      end do
   end subroutine general_sweep
end module sweeps
