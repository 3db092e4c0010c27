!> The lattices du_n/dt = -(F(u_{n+1}) - F(u_{n-1}))/2.
!>
!> The Volterra lattice has this form in log|u| with F = 2u, so one scheme serves it too: its linear density
!> is the variable whose rate is a flux difference, and `moved` adds an increment to that variable.
module fluxes
   use constants, only: dp, model_quadratic, model_polynomial, model_power, model_volterra
   implicit none
   private
   public :: model_t, flux, fill_flux, moved, move_all, rate_factor, fill_densities, speed_bound, polynomial

   type :: model_t
      integer :: kind = model_quadratic
      real(dp), allocatable :: c(:) !! a polynomial's coefficients, constant first; or a power law's exponent
   end type model_t

contains

   pure real(dp) function flux(model, u)
      type(model_t), intent(in) :: model
      real(dp), intent(in) :: u
      real(dp) :: f(1)

      call fill_flux(model, 1, [u], f)
      flux = f(1)
   end function flux

   pure subroutine fill_flux(model, n, u, f)
      type(model_t), intent(in) :: model
      integer, intent(in) :: n
      real(dp), intent(in) :: u(n)
      real(dp), intent(out) :: f(n)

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

   !> The two conserved densities: u and Phi(u), or log|u| and 2u on the Volterra lattice.
   pure subroutine fill_densities(model, n, u, linear_density, potential)
      type(model_t), intent(in) :: model
      integer, intent(in) :: n
      real(dp), intent(in) :: u(n)
      real(dp), intent(out) :: linear_density(n), potential(n)
      integer :: k

      linear_density = u
      select case (model%kind)
      case (model_polynomial)
         call polynomial([0.0_dp, (model%c(k)/k, k=1, size(model%c))], n, u, potential)
      case (model_power)
         call power(model%c(1), n, u, potential)
         potential = potential*u/(model%c(1) + 1)
      case (model_volterra)
         linear_density = log(abs(u))
         potential = 2*u
      case default
         potential = u*u*u*(1.0_dp/3)
      end select
   end subroutine fill_densities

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

   !> A bound on the frequency and speed of linear waves wherever |u| <= peak. It rises with the peak.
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
