!> The hot loops: advance the sites of one parity, with the others frozen.
!>
!> Each flux serves two sites from a register. Equal fluxes cancel exactly, so constant states and stationary shocks
!> never move.
module sweeps
   use alignment, only: aligned
   use constants, only: dp, lanes, flux_square, flux_polynomial
   use fluxes, only: flux_t, fill_flux
   use programs, only: strip
   implicit none
   private
   public :: sweep_by

contains

   !> Add to each u `weight` times the flux of its left driver less that of its right one.
   subroutine sweep_by(flux, rows, u, driver, weight)
      type(flux_t), intent(in) :: flux
      integer, value :: rows
      real(dp), intent(inout) :: u(lanes*rows)
      real(dp), intent(in) :: driver(lanes*(rows + 1))
      real(dp), value :: weight

      if (flux%kind == flux_square) then
         call quadratic_sweep(rows, u, driver, weight)
      else if (flux%kind == flux_polynomial .and. size(flux%c) <= 4) then
         call cubic_sweep(flux%c, rows, u, driver, weight)
      else if (flux%kind == flux_polynomial .and. size(flux%c) <= 6) then
         call quintic_sweep(flux%c, rows, u, driver, weight)
      else
         call general_sweep(flux, rows, u, driver, weight)
      end if
   end subroutine sweep_by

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
   subroutine general_sweep(flux, rows, u, driver, weight)
      type(flux_t), intent(in) :: flux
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
         call fill_flux(flux, count + lanes, driver(first), f)
         call move_all(count, u(first), weight, f, f(lanes + 1:))
      end do
   end subroutine general_sweep

   pure subroutine move_all(n, u, weight, left, right)
      integer, intent(in) :: n
      real(dp), intent(inout) :: u(n)
      real(dp), intent(in) :: weight, left(n), right(n)

      u = u + weight*(left - right)
   end subroutine move_all
end module sweeps
