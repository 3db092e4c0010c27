!> A free end, whose ghost site copies it, moving with its neighbour frozen.
module free_ends
   use constants, only: dp
   use fluxes, only: flux_t, fill_flux
   use shapes, only: shape_at, shapeless, square, linear_and_cube
   implicit none
   private
   public :: free_flow

   integer, parameter :: columns = 4 ! of the midpoint rule, for order 8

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
      integer :: column, k
      real(dp), parameter :: halves(columns) = [(2*column, column=1, columns)]
      real(dp), dimension(columns) :: table, strides, before, now, x, f
      real(dp) :: inner_flux, first_rate, next

      x = [u, u, u, inner]
      call find_fluxes(shape, flux, x, f)
      inner_flux = f(columns)
      first_rate = (mobility(0) + mobility(1)*u)*(f(1) - inner_flux)
      midpoint_flow = u
      if (first_rate == 0) return
      !$omp simd
      do column = 1, columns
         strides(column) = h/halves(column)
         before(column) = 0
         now(column) = strides(column)/2*first_rate
         x(column) = u + now(column)
      end do
      !GCC$ unroll 7
      do k = 2, 2*columns
         call find_fluxes(shape, flux, x, f)
         !$omp simd private(next)
         do column = 1, columns
            next = before(column) + strides(column)*((mobility(0) + mobility(1)*x(column))*(f(column) - inner_flux))
            before(column) = now(column)
            now(column) = next
            x(column) = u + next
         end do
         if (mod(k, 2) == 0) table(k/2) = now(k/2)
      end do
      do column = 2, columns
         do k = column - 1, 1, -1
            table(k) = table(k + 1) + (table(k + 1) - table(k))/((real(column, dp)/k)**2 - 1)
         end do
      end do
      midpoint_flow = u + table(1)
   end function midpoint_flow

   subroutine find_fluxes(shape, flux, u, f)
      integer, value :: shape
      type(flux_t), intent(in) :: flux
      real(dp), intent(in) :: u(columns)
      real(dp), intent(out) :: f(columns)
      integer :: k

      if (shape == shapeless) then
         call fill_flux(flux, columns, u, f)
         return
      end if
      !$omp simd
      do k = 1, columns
         f(k) = shape_at(shape, flux%horner, u(k))
      end do
   end subroutine find_fluxes
end module free_ends
