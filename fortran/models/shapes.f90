!> The fluxes that are cheap enough to work out in registers, within the loops that use them.
!>
!> A routine that takes a shape is called with a constant for it. The compiler then makes a copy for that shape alone.
module shapes
   use constants, only: dp
   implicit none
   private
   public :: shape_of, shape_at

   integer, parameter, public :: top_degree = 5 !! shapes 1 to this are the polynomials of that degree
   integer, parameter, public :: shapeless = 0, square = top_degree + 1, linear_and_cube = top_degree + 2
   integer, parameter, public :: identity = top_degree + 3 !! also for fluxes that are already worked out
   integer, parameter, public :: contact = top_degree + 4  !! Hertz's, c(0) - max(c(1) - u, 0)**1.5

contains

   pure integer function shape_of(c) result(shape)
      real(dp), intent(in) :: c(0:) !! a polynomial's coefficients

      shape = merge(size(c) - 1, shapeless, size(c) - 1 <= top_degree)
      if (shape == 1) shape = merge(identity, shape, all(c == [0, 1]))
      if (shape == 2) shape = merge(square, shape, all(c == [0, 0, 1]))
      if (shape == 3) shape = merge(linear_and_cube, shape, all(c == [0, 1, 0, 1]))
   end function shape_of

   !> Each polynomial has the bits of Horner's rule, less its products with 1 and its sums with 0.
   pure real(dp) function shape_at(shape, c, u) result(f)
      integer, value :: shape
      real(dp), intent(in) :: c(0:top_degree)
      real(dp), value :: u

      select case (shape)
      case (square)
         f = u*u
      case (linear_and_cube)
         f = u*(1 + u*u)
      case (identity)
         f = u
      case (contact)
         f = c(1) - u
         f = merge(0.0_dp, f, f < 0)
         f = c(0) - f*sqrt(f)
      case default
         f = c(shape) ! a loop here would keep the caller's from being vectorised
         if (shape > 4) f = c(4) + u*f
         if (shape > 3) f = c(3) + u*f
         if (shape > 2) f = c(2) + u*f
         if (shape > 1) f = c(1) + u*f
         f = c(0) + u*f
      end select
   end function shape_at
end module shapes
