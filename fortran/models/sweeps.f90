!> The hot loops: advance the sites of one parity, with the others frozen.
!>
!> Each flux serves two sites from a register. Equal fluxes cancel exactly, so constant states and stationary shocks
!> never move.
module sweeps
   use alignment, only: aligned
   use constants, only: dp, lanes
   use fluxes, only: flux_t, fill_flux
   use programs, only: strip
   use shapes, only: shape_at, square, linear_and_cube, identity, contact, top_degree
   implicit none
   private
   public :: sweep_by, sweep_in_registers

contains

   !> Add to each u `weight` times the flux of its left driver less that of its right one.
   subroutine sweep_by(flux, rows, u, driver, weight)
      type(flux_t), intent(in) :: flux
      integer, value :: rows
      real(dp), intent(inout) :: u(lanes*rows)
      real(dp), intent(in) :: driver(lanes*(rows + 1))
      real(dp), value :: weight

      select case (flux%shape)
      case (square)
         call sweep_in_registers(square, flux%horner, rows, u, driver, weight)
      case (linear_and_cube)
         call sweep_in_registers(linear_and_cube, flux%horner, rows, u, driver, weight)
      case (identity)
         call sweep_in_registers(identity, flux%horner, rows, u, driver, weight)
      case (contact)
         call sweep_in_registers(contact, flux%horner, rows, u, driver, weight)
      case (1)
         call sweep_in_registers(1, flux%horner, rows, u, driver, weight)
      case (2)
         call sweep_in_registers(2, flux%horner, rows, u, driver, weight)
      case (3)
         call sweep_in_registers(3, flux%horner, rows, u, driver, weight)
      case (4)
         call sweep_in_registers(4, flux%horner, rows, u, driver, weight)
      case (top_degree)
         call sweep_in_registers(top_degree, flux%horner, rows, u, driver, weight)
      case default
         call general_sweep(flux, rows, u, driver, weight)
      end select
   end subroutine sweep_by

   !> Two rows a turn, so that no flux has to move from one register to another.
   subroutine sweep_in_registers(shape, horner, rows, u, driver, weight)
      integer, value :: shape, rows
      real(dp), intent(in) :: horner(0:top_degree)
      real(dp), intent(inout) :: u(lanes, rows)
      real(dp), intent(in) :: driver(lanes, 0:rows)
      real(dp), value :: weight
      real(dp) :: c(0:top_degree), outer(lanes), middle(lanes)
      integer :: row, lane

      c = horner ! a copy stays in registers
      !$omp simd
      do lane = 1, lanes
         outer(lane) = shape_at(shape, c, driver(lane, 0))
      end do
      !GCC$ unroll 2
      do row = 1, rows - 1, 2
         !$omp simd
         do lane = 1, lanes
            middle(lane) = shape_at(shape, c, driver(lane, row))
            u(lane, row) = u(lane, row) + weight*(outer(lane) - middle(lane))
            outer(lane) = shape_at(shape, c, driver(lane, row + 1))
            u(lane, row + 1) = u(lane, row + 1) + weight*(middle(lane) - outer(lane))
         end do
      end do
      if (mod(rows, 2) == 0) return
      !$omp simd
      do lane = 1, lanes
         u(lane, rows) = u(lane, rows) + weight*(outer(lane) - shape_at(shape, c, driver(lane, rows)))
      end do
   end subroutine sweep_in_registers

   !> A strip at a time, so that the fluxes do not push the sites out of the cache.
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
      do first = 0, rows - 1, strip/lanes - 1
         count = min(strip/lanes - 1, rows - first)
         call fill_flux(flux, lanes*(count + 1), driver(1 + lanes*first), f)
         call sweep_in_registers(identity, flux%horner, count, u(1 + lanes*first), f, weight)
      end do
   end subroutine general_sweep
end module sweeps
