!> A free end, whose ghost site copies it, moving with its neighbour frozen.
module free_ends
   use constants, only: dp
   use fluxes, only: flux_t, fill_flux
   use shapes, only: shape_at, shapeless, square, linear_and_cube
   implicit none
   private
   public :: free_flow

   integer, parameter :: levels = 4 ! of the midpoint rule, for order 8

contains

   !> u after a time h, where du/dt = mobility(u) (F(u) - F(inner))/2.
   real(dp) function free_flow(flux, mobility, u, inner, h)
      type(flux_t), intent(in) :: flux
      real(dp), intent(in) :: mobility(0:1) !! a polynomial
      real(dp), value :: u, inner, h

      select case (flux%shape)
      case (square)
         free_flow = midpoint_flow(square, flux, mobility, u, inner, h)
      case (linear_and_cube)
         free_flow = midpoint_flow(linear_and_cube, flux, mobility, u, inner, h)
      case default
         free_flow = midpoint_flow(shapeless, flux, mobility, u, inner, h)
      end select
   end function free_flow

   !> The midpoint rule in 2, 4, 6 and 8 steps, side by side, and extrapolated.
   real(dp) function midpoint_flow(shape, flux, mobility, u, inner, h)
      integer, value :: shape
      type(flux_t), intent(in) :: flux
      real(dp), intent(in) :: mobility(0:1)
      real(dp), value :: u, inner, h
      integer :: level, k
      real(dp), parameter :: halves(levels) = [(2*level, level=1, levels)]
      real(dp), dimension(levels) :: table, strides, before, now, x, f
      real(dp) :: inner_flux, first_rate, next

      x = [u, u, u, inner]
      call find_fluxes(shape, flux, x, f)
      inner_flux = f(levels)
      first_rate = (mobility(0) + mobility(1)*u)*(f(1) - inner_flux)
      midpoint_flow = u
      if (first_rate == 0) return
      !$omp simd
      do level = 1, levels
         strides(level) = h/halves(level)
         before(level) = 0
         now(level) = strides(level)/2*first_rate
         x(level) = u + now(level)
      end do
      !GCC$ unroll 7
      do k = 2, 2*levels
         call find_fluxes(shape, flux, x, f)
         !$omp simd private(next)
         do level = 1, levels
            next = before(level) + strides(level)*((mobility(0) + mobility(1)*x(level))*(f(level) - inner_flux))
            before(level) = now(level)
            now(level) = next
            x(level) = u + next
         end do
         if (mod(k, 2) == 0) table(k/2) = now(k/2)
      end do
      do level = 2, levels
         do k = level - 1, 1, -1
            table(k) = table(k + 1) + (table(k + 1) - table(k))/((real(level, dp)/k)**2 - 1)
         end do
      end do
      midpoint_flow = u + table(1)
   end function midpoint_flow

   subroutine find_fluxes(shape, flux, u, f)
      integer, value :: shape
      type(flux_t), intent(in) :: flux
      real(dp), intent(in) :: u(levels)
      real(dp), intent(out) :: f(levels)
      integer :: k

      if (shape == shapeless) then
         call fill_flux(flux, levels, u, f)
         return
      end if
      !$omp simd
      do k = 1, levels
         f(k) = shape_at(shape, flux%horner, u(k))
      end do
   end subroutine find_fluxes
end module free_ends
