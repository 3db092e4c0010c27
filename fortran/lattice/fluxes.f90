!> The lattices du_n/dt = -(F(u_{n+1}) - F(u_{n-1}))/2, and those given by any other rate.
!>
!> The Volterra lattice has this form in log|u| with F = 2u, so one scheme serves it too: its linear density
!> is the variable whose rate is a flux difference, and `moved` adds an increment to that variable.
module fluxes
   use constants, only: dp, model_quadratic, model_polynomial, model_power, model_volterra, model_flux, model_rate
   use elementary, only: logarithm
   use programs, only: evaluate
   implicit none
   private
   public :: model_t, model_of, is_formula, flux, fill_flux, moved, move_all, rate_factor, fill_densities, pace_between
   public :: value_of, polynomial

   !> As `Encoding` in lattice/models/base.py, which says what each part is.
   type :: model_t
      integer :: kind = model_quadratic
      real(dp), allocatable :: c(:) !! a polynomial's coefficients, constant first; or a power law's exponent
      real(dp), allocatable :: motion(:), pace(:), curvature(:), knots(:), potentials(:)
      real(dp), allocatable :: energy(:), mass_flow(:), energy_flow(:)
   end type model_t

contains

   !> From the kind, followed by each part after its length.
   type(model_t) function model_of(packed) result(model)
      real(dp), intent(in) :: packed(:)
      integer :: at

      model%kind = nint(packed(1))
      at = 2
      call take(model%c)
      call take(model%motion)
      call take(model%pace)
      call take(model%curvature)
      call take(model%knots)
      call take(model%potentials)
      call take(model%energy)
      call take(model%mass_flow)
      call take(model%energy_flow)

   contains

      subroutine take(part)
         real(dp), allocatable, intent(out) :: part(:)

         allocate (part(nint(packed(at))))
         part(:) = packed(at + 1:at + size(part))
         at = at + size(part) + 1
      end subroutine take
   end function model_of

   !> Typed by the user, so that it may have any shape and any domain.
   pure logical function is_formula(model)
      type(model_t), intent(in) :: model

      is_formula = size(model%pace) > 0 .and. model%kind /= model_power
   end function is_formula

   real(dp) function value_of(code, x, y, z)
      real(dp), intent(in), contiguous :: code(:)
      real(dp), intent(in) :: x, y, z
      real(dp) :: f(1)

      call evaluate(code, 1, [x], [y], [z], f)
      value_of = f(1)
   end function value_of

   real(dp) function flux(model, u)
      type(model_t), intent(in) :: model
      real(dp), intent(in) :: u
      real(dp) :: f(1)

      call fill_flux(model, 1, [u], f)
      flux = f(1)
   end function flux

   subroutine fill_flux(model, n, u, f)
      type(model_t), intent(in) :: model
      integer, intent(in) :: n
      real(dp), intent(in) :: u(n)
      real(dp), intent(out) :: f(n)

      if (size(model%motion) > 0) then
         call evaluate(model%motion, n, u, u, u, f)
         return
      end if
      select case (model%kind)
      case (model_polynomial)
         call polynomial(model%c, n, u, f)
      case (model_power)
         call power(model%c(1), n, u, f)
      case (model_volterra)
         f = 2*u
      case default
         f = u*u
      end select
   end subroutine fill_flux

   !> What each site adds to E.
   subroutine fill_densities(model, n, u, energy)
      type(model_t), intent(in) :: model
      integer, intent(in) :: n
      real(dp), intent(in) :: u(n)
      real(dp), intent(out) :: energy(n)
      integer :: k

      select case (model%kind)
      case (model_polynomial)
         call polynomial([0.0_dp, (model%c(k)/k, k=1, size(model%c))], n, u, energy)
      case (model_power)
         call fill_flux(model, n, u, energy)
         energy = energy*u/(model%c(1) + 1)
      case (model_volterra)
         call logarithm(n, abs(u), 1.0_dp, 0.0_dp, energy)
      case (model_flux)
         call integrate_flux(model, n, u, energy)
      case (model_rate)
         call evaluate(model%energy, n, u, u, u, energy)
      case default
         energy = u*u*u*(1.0_dp/3)
      end select
   end subroutine fill_densities

   !> Phi at the nearest knot, and Gauss's rule of six points from there.
   subroutine integrate_flux(model, n, u, potential)
      type(model_t), intent(in) :: model
      integer, intent(in) :: n
      real(dp), intent(in) :: u(n)
      real(dp), intent(out) :: potential(n)
      real(dp), parameter :: nodes(3) = [0.2386191860831969_dp, 0.6612093864662645_dp, 0.9324695142031521_dp]
      real(dp), parameter :: weights(3) = [0.4679139345726910_dp, 0.3607615730481386_dp, 0.1713244923791704_dp]
      real(dp) :: half(n), below(n), above(n)
      integer :: knot(n), k, stride

      ! Bisection for all sites at once, since each one's next look has to wait for its last.
      knot = 1
      stride = size(model%knots) - 1
      do while (stride > 1)
         do k = 1, n
            knot(k) = knot(k) + merge(stride/2, 0, model%knots(knot(k) + stride/2) <= u(k))
         end do
         stride = stride - stride/2
      end do
      knot = knot + merge(1, 0, 2*u > model%knots(knot) + model%knots(knot + 1))
      half = (u - model%knots(knot))/2
      potential = model%potentials(knot)
      do k = 1, 3
         call fill_flux(model, n, u - half*(1 + nodes(k)), below)
         call fill_flux(model, n, u - half*(1 - nodes(k)), above)
         potential = potential + half*weights(k)*(below + above)
      end do
   end subroutine integrate_flux

   pure real(dp) function moved(model, u, increment)
      type(model_t), intent(in) :: model
      real(dp), intent(in) :: u, increment

      if (model%kind == model_volterra) then
         moved = u*pade_exp(increment)
      else
         moved = u + increment
      end if
   end function moved

   !> Move each u by `weight` times the flux on its left minus the flux on its right.
   pure subroutine move_all(model, n, u, weight, left, right)
      type(model_t), intent(in) :: model
      integer, intent(in) :: n
      real(dp), intent(inout) :: u(n)
      real(dp), intent(in) :: weight, left(n), right(n)

      if (model%kind == model_volterra) then
         u = u*pade_exp(weight*(left - right))
      else
         u = u + weight*(left - right)
      end if
   end subroutine move_all

   !> du/dt over the rate of the linear density.
   elemental real(dp) function rate_factor(kind, u)
      integer, intent(in) :: kind
      real(dp), intent(in) :: u

      rate_factor = merge(u, 1.0_dp, kind == model_volterra)
   end function rate_factor

   !> A bound on the frequency and speed of linear waves, for u between two levels. NaN outside a formula's domain.
   real(dp) function pace_between(model, low, high) result(pace)
      type(model_t), intent(in) :: model
      real(dp), intent(in) :: low, high
      integer :: k
      real(dp), parameter :: evenly(27) = [(k/26.0_dp, k=0, 26)]
      real(dp), parameter :: corners(27, 3) = reshape([(mod(k, 3), k=0, 26), (mod((k - mod(k, 3))/3, 3), k=0, 26), &
                                                       ((k - mod(k, 9))/9, k=0, 26)], [27, 3])/2.0_dp
      real(dp) :: levels(27, 3), paces(27)

      if (.not. is_formula(model)) then
         pace = speed_bound(model, max(-low, high))
         return
      end if
      levels = corners
      if (model%kind /= model_rate) levels(:, 1) = evenly
      levels = low*(1 - levels) + high*levels
      call evaluate(model%pace, 27, levels(:, 1), levels(:, 2), levels(:, 3), paces)
      pace = merge(maxval(abs(paces)), sum(paces), all(paces == paces))
   end function pace_between

   !> The same for the built-in models, wherever |u| <= peak. It rises with the peak.
   pure real(dp) function speed_bound(model, peak)
      type(model_t), intent(in) :: model
      real(dp), intent(in) :: peak
      integer :: k

      select case (model%kind)
      case (model_polynomial)
         speed_bound = 0
         do k = size(model%c), 2, -1
            speed_bound = speed_bound*peak + (k - 1)*abs(model%c(k))
         end do
      case (model_power)
         speed_bound = model%c(1)*peak**(model%c(1) - 1)
      case default
         speed_bound = 2*peak
      end select
   end function speed_bound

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

   !> The (6, 6) Pade approximant of exp: exact to round-off for |x| < 1/2, positive and reversible for any x.
   !> Unlike the library's exp it vectorises, and gives the same bits on every CPU.
   elemental real(dp) function pade_exp(x)
      real(dp), intent(in) :: x
      real(dp) :: even, odd, x2

      x2 = x*x
      even = 1 + x2*(5.0_dp/44 + x2*(1.0_dp/792 + x2*(1.0_dp/665280)))
      odd = x*(0.5_dp + x2*(1.0_dp/66 + x2*(1.0_dp/15840)))
      pade_exp = 1 + 2*odd/(even - odd)
   end function pade_exp
end module fluxes
