!> A flux F(u), with its integral and a bound on its slope. It knows no lattice.
module fluxes
   use constants, only: dp, flux_square, flux_polynomial, flux_power, flux_formula, flux_contact
   use packing, only: take_code, take_part
   use programs, only: evaluate, largest_size
   use shapes, only: shape_of, shapeless, contact, top_degree
   implicit none
   private
   public :: flux_t, take_flux, is_typed, flux_at, fill_flux, fill_potential, steepest, polynomial

   !> A flux's kernel and programs. `FluxCode` in lattice/fluxes/base.py explains each part.
   type :: flux_t
      integer :: kind = flux_square
      real(dp), allocatable :: c(:) !! a polynomial's coefficients, constant first; or a power law's exponent
      real(dp), allocatable :: values(:), slope(:), curvature(:) !! programs
      real(dp), allocatable :: knots(:), potentials(:)
      integer :: shape = shapeless
      real(dp) :: horner(0:top_degree) = 0 !! the coefficients, if it has a shape
   end type flux_t

contains

   pure subroutine take_flux(packed, at, flux)
      real(dp), intent(in) :: packed(:)
      integer, intent(inout) :: at
      type(flux_t), intent(out) :: flux

      call take_code(packed, at, flux%kind)
      call take_part(packed, at, flux%c)
      call take_part(packed, at, flux%values)
      call take_part(packed, at, flux%slope)
      call take_part(packed, at, flux%curvature)
      call take_part(packed, at, flux%knots)
      call take_part(packed, at, flux%potentials)
      if (any(flux%kind == [flux_square, flux_polynomial])) flux%shape = shape_of(flux%c)
      if (flux%kind == flux_contact) flux%shape = contact
      if (flux%shape /= shapeless) flux%horner(:size(flux%c) - 1) = flux%c
   end subroutine take_flux

   !> Whether the user typed the flux. A typed sum of powers has a polynomial's kernel, but the slope of its formula.
   elemental logical function is_typed(flux)
      type(flux_t), intent(in) :: flux

      is_typed = size(flux%slope) > 0 .and. flux%kind /= flux_power
   end function is_typed

   real(dp) function flux_at(flux, u)
      type(flux_t), intent(in) :: flux
      real(dp), intent(in) :: u
      real(dp) :: f(1)

      call fill_flux(flux, 1, [u], f)
      flux_at = f(1)
   end function flux_at

   subroutine fill_flux(flux, n, u, f)
      type(flux_t), intent(in) :: flux
      integer, intent(in) :: n
      real(dp), intent(in) :: u(n)
      real(dp), intent(out) :: f(n)

      if (size(flux%values) > 0) then
         call evaluate(flux%values, n, u, u, u, f)
         return
      end if
      select case (flux%kind)
      case (flux_polynomial)
         call polynomial(flux%c, n, u, f)
      case (flux_power)
         call power(flux%c(1), n, u, f)
      case default
         f = u*u
      end select
   end subroutine fill_flux

   !> Phi, the integral of F from 0.
   subroutine fill_potential(flux, n, u, potential)
      type(flux_t), intent(in) :: flux
      integer, intent(in) :: n
      real(dp), intent(in) :: u(n)
      real(dp), intent(out) :: potential(n)
      integer :: k

      select case (flux%kind)
      case (flux_polynomial)
         call polynomial([0.0_dp, (flux%c(k)/k, k=1, size(flux%c))], n, u, potential)
      case (flux_power)
         call fill_flux(flux, n, u, potential)
         potential = potential*u/(flux%c(1) + 1)
      case (flux_formula)
         call integrate_flux(flux, n, u, potential)
      case default
         potential = u*u*u*(1.0_dp/3)
      end select
   end subroutine fill_potential

   !> Phi at the nearest knot, and Gauss's rule of six points from there.
   subroutine integrate_flux(flux, n, u, potential)
      type(flux_t), intent(in) :: flux
      integer, intent(in) :: n
      real(dp), intent(in) :: u(n)
      real(dp), intent(out) :: potential(n)
      real(dp), parameter :: nodes(3) = [0.2386191860831969_dp, 0.6612093864662645_dp, 0.9324695142031521_dp]
      real(dp), parameter :: weights(3) = [0.4679139345726910_dp, 0.3607615730481386_dp, 0.1713244923791704_dp]
      real(dp) :: half(n), below(n), above(n)
      integer :: knot(n), k, stride

      ! Bisection for all sites at once, since each one's next look has to wait for its last.
      knot = 1
      stride = size(flux%knots) - 1
      do while (stride > 1)
         do k = 1, n
            knot(k) = knot(k) + merge(stride/2, 0, flux%knots(knot(k) + stride/2) <= u(k))
         end do
         stride = stride - stride/2
      end do
      knot = knot + merge(1, 0, 2*u > flux%knots(knot) + flux%knots(knot + 1))
      half = (u - flux%knots(knot))/2
      potential = flux%potentials(knot)
      do k = 1, 3
         call fill_flux(flux, n, u - half*(1 + nodes(k)), below)
         call fill_flux(flux, n, u - half*(1 - nodes(k)), above)
         potential = potential + half*weights(k)*(below + above)
      end do
   end subroutine integrate_flux

   !> max|F'| over a range: a bound for a built-in flux, and the largest of a sample for a typed one.
   real(dp) function steepest(flux, low, high)
      type(flux_t), intent(in) :: flux
      real(dp), intent(in) :: low, high
      integer :: k
      real(dp), parameter :: evenly(27) = [(k/26.0_dp, k=0, 26)]
      real(dp) :: levels(size(evenly)), peak, slack

      if (is_typed(flux)) then
         levels = low*(1 - evenly) + high*evenly
         steepest = largest_size(flux%slope, levels, levels, levels)
         if (steepest == steepest) return
         ! Data that rests on the edge of the domain may stray over it by round-off.
         slack = 1e-10_dp*(high - low) + 16*spacing(max(-low, high))
         levels = (low + slack)*(1 - evenly) + (high - slack)*evenly
         steepest = largest_size(flux%slope, levels, levels, levels)
         return
      end if
      peak = max(-low, high)
      select case (flux%kind)
      case (flux_polynomial)
         steepest = 0
         do k = size(flux%c), 2, -1
            steepest = steepest*peak + (k - 1)*abs(flux%c(k))
         end do
      case (flux_power)
         steepest = flux%c(1)*peak**(flux%c(1) - 1)
      case default
         steepest = 2*peak
      end select
   end function steepest

   pure subroutine polynomial(c, n, u, p)
      real(dp), intent(in) :: c(:) !! constant first
      integer, intent(in) :: n
      real(dp), intent(in) :: u(n)
      real(dp), intent(out) :: p(n)
      real(dp) :: low(4)
      integer :: k

      ! Up to cubics, Horner's rule fits in one pass over the data.
      low = 0
      low(:min(4, size(c))) = c(max(1, size(c) - 3):)
      p = low(1) + u*(low(2) + u*(low(3) + u*low(4)))
      do k = size(c) - 4, 1, -1
         p = c(k) + u*p
      end do
   end subroutine polynomial

   pure subroutine power(exponent, n, u, p)
      real(dp), intent(in) :: exponent
      integer, intent(in) :: n
      real(dp), intent(in) :: u(n)
      real(dp), intent(out) :: p(n)
      integer :: k

      if (modulo(2*exponent, 1.0_dp) /= 0 .or. exponent > 8) then
         p = abs(u)**exponent
         return
      end if
      ! Whole and half powers, Hertz's 3/2 among them, are many times faster as products.
      p = abs(u)
      if (exponent /= aint(exponent)) p = p*sqrt(p)
      do k = 2, int(exponent)
         p = p*abs(u)
      end do
   end subroutine power
end module fluxes
