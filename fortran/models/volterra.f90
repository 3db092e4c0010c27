!> Volterra's lattice, du_n/dt = -u_n (u_{n+1} - u_{n-1}): the lattice of the flux F = 2u in the variable log|u|.
!>
!> The state stays u itself, which may be zero or negative. M is the sum of u, and E that of log|u|.
module volterra
   use constants, only: dp, lanes
   use elementary, only: logarithm
   use flux_lattices, only: flux_lattice_t
   use shapes, only: shapeless
   implicit none
   private
   public :: volterra_t

   type, extends(flux_lattice_t) :: volterra_t
   contains
      procedure :: unpack, fill_rates, fill_energies, max_frequency, sweep
      procedure, nopass :: partway
   end type volterra_t

contains

   subroutine unpack(lattice, packed)
      class(volterra_t), intent(inout) :: lattice
      real(dp), intent(in) :: packed(:)

      call lattice%flux_lattice_t%unpack(packed)
      lattice%shapes = shapeless
      lattice%mobility = [0, 1]
      lattice%energy_floor = 1 ! log|u| vanishes at 1, so it is no measure of size
      lattice%invariant_order = [2, 1] ! the potential is 2u
      lattice%to_invariants = [0.5_dp, 1.0_dp]
   end subroutine unpack

   subroutine sweep(lattice, parity, rows, u, neighbours, h)
      class(volterra_t), intent(in) :: lattice
      integer, value :: parity, rows
      real(dp), intent(inout) :: u(lanes*rows)
      real(dp), intent(in) :: neighbours(lanes*(rows + 1))
      real(dp), value :: h

      u = u*pade_exp(h*(neighbours(:lanes*rows) - neighbours(lanes + 1:)))
   end subroutine sweep

   pure subroutine partway(n, before, after, fractions, u)
      integer, intent(in) :: n
      real(dp), intent(in) :: before(n), after(n), fractions(:)
      real(dp), intent(out) :: u(n, size(fractions))
      real(dp) :: increment(n)
      integer :: k

      increment = 0
      where (before /= 0) increment = log(after/before)
      do k = 1, size(fractions)
         u(:, k) = before*pade_exp(fractions(k)*increment)
      end do
   end subroutine partway

   subroutine fill_rates(lattice, parity, rows, u, neighbours, rate)
      class(volterra_t), intent(in) :: lattice
      integer, intent(in) :: parity, rows
      real(dp), intent(in) :: u(lanes, rows), neighbours(lanes, 0:rows)
      real(dp), intent(out) :: rate(lanes, rows)

      rate = u*(neighbours(:, :rows - 1) - neighbours(:, 1:))
   end subroutine fill_rates

   subroutine fill_energies(lattice, parity, n, u, energy)
      class(volterra_t), intent(in) :: lattice
      integer, intent(in) :: parity, n
      real(dp), intent(in) :: u(n)
      real(dp), intent(out) :: energy(n)

      call logarithm(n, abs(u), 1.0_dp, 0.0_dp, energy)
   end subroutine fill_energies

   real(dp) function max_frequency(lattice, low, high) result(frequency)
      class(volterra_t), intent(in) :: lattice
      real(dp), intent(in) :: low, high

      frequency = 2*max(-low, high)
   end function max_frequency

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
end module volterra
