!> du_n/dt = -(F(u_{n+1}) - F(u_{n-1}))/2, where an extension may give each parity its own F.
!>
!> The variable whose rate is that difference is u itself here. An extension may make it another, by setting
!> `mobility` and overriding `sweep`, `partway` and `fill_rates`.
module flux_lattices
   use constants, only: dp, lanes
   use fluxes, only: flux_t, take_flux, is_typed, flux_at, fill_flux, fill_potential, steepest
   use free_ends, only: free_flow
   use lattices, only: lattice_t
   use packing, only: take_code
   use shapes, only: shapeless
   use sweeps, only: sweep_by
   implicit none
   private
   public :: flux_lattice_t

   type, extends(lattice_t) :: flux_lattice_t
      type(flux_t), allocatable :: fluxes(:)
      integer :: own(0:1) = 1            !! which of them belongs to the sites of each parity
      real(dp) :: mobility(0:1) = [1, 0] !! du/dt over that variable's rate, as a polynomial in u
      integer :: shapes(0:1) = shapeless !! of each parity's flux, if `sweep` does no more than apply it
   contains
      procedure :: unpack, fill_rates, rate_at, fill_energies, bond_flows, max_frequency
      procedure :: sweep, flow
      procedure, non_overridable :: take_fluxes, flux
      procedure, nopass :: partway
   end type flux_lattice_t

contains

   subroutine unpack(lattice, packed)
      class(flux_lattice_t), intent(inout) :: lattice
      real(dp), intent(in) :: packed(:)
      integer :: at

      call lattice%take_fluxes(packed, at)
   end subroutine unpack

   subroutine take_fluxes(lattice, packed, at)
      class(flux_lattice_t), intent(inout) :: lattice
      real(dp), intent(in) :: packed(:)
      integer, intent(out) :: at !! where the rest begins
      integer :: k

      at = 1
      call take_code(packed, at, lattice%own(1))
      allocate (lattice%fluxes(lattice%own(1)))
      do k = 1, size(lattice%fluxes)
         call take_flux(packed, at, lattice%fluxes(k))
      end do
      lattice%typed = any(is_typed(lattice%fluxes))
      lattice%is_fastest_at_extremes = .not. lattice%typed
      lattice%pairs_rest = .true.
      lattice%shapes = lattice%fluxes(lattice%own)%shape
   end subroutine take_fluxes

   real(dp) function flux(lattice, parity, u)
      class(flux_lattice_t), intent(in) :: lattice
      integer, intent(in) :: parity
      real(dp), intent(in) :: u

      flux = flux_at(lattice%fluxes(lattice%own(parity)), u)
   end function flux

   !> Advance the sites of one parity for a time h, with their neighbours frozen.
   subroutine sweep(lattice, parity, rows, u, neighbours, h)
      class(flux_lattice_t), intent(in) :: lattice
      integer, value :: parity, rows
      real(dp), intent(inout) :: u(lanes*rows)
      real(dp), intent(in) :: neighbours(lanes*(rows + 1))
      real(dp), value :: h

      call sweep_by(lattice%fluxes(lattice%own(1 - parity)), rows, u, neighbours, lattice%mobility(0)*h/2)
   end subroutine sweep

   !> A free left end after a time h, with its neighbour frozen. For a right end, h is negative.
   real(dp) function flow(lattice, parity, u, neighbour, h)
      class(flux_lattice_t), intent(in) :: lattice
      integer, value :: parity
      real(dp), value :: u, neighbour, h

      flow = free_flow(lattice%fluxes(lattice%own(1 - parity)), lattice%mobility, u, neighbour, h)
   end function flow

   !> Where some sites were at each of some fractions of a sweep.
   pure subroutine partway(n, before, after, fractions, u)
      integer, intent(in) :: n
      real(dp), intent(in) :: before(n), after(n), fractions(:)
      real(dp), intent(out) :: u(n, size(fractions))
      integer :: k

      do k = 1, size(fractions)
         u(:, k) = before + fractions(k)*(after - before)
      end do
   end subroutine partway

   subroutine fill_rates(lattice, parity, rows, u, neighbours, rate)
      class(flux_lattice_t), intent(in) :: lattice
      integer, intent(in) :: parity, rows
      real(dp), intent(in) :: u(lanes, rows), neighbours(lanes, 0:rows)
      real(dp), intent(out) :: rate(lanes, rows)
      real(dp) :: f(lanes, 0:size(u, 2))

      call fill_flux(lattice%fluxes(lattice%own(1 - parity)), size(f), neighbours, f)
      rate = lattice%mobility(0)/2*(f(:, :rows - 1) - f(:, 1:))
   end subroutine fill_rates

   real(dp) function rate_at(lattice, parity, left, u, right)
      class(flux_lattice_t), intent(in) :: lattice
      integer, intent(in) :: parity
      real(dp), intent(in) :: left, u, right

      rate_at = (lattice%mobility(0) + lattice%mobility(1)*u) &
                *(lattice%flux(1 - parity, left) - lattice%flux(1 - parity, right))/2
   end function rate_at

   subroutine fill_energies(lattice, parity, n, u, energy)
      class(flux_lattice_t), intent(in) :: lattice
      integer, intent(in) :: parity, n
      real(dp), intent(in) :: u(n)
      real(dp), intent(out) :: energy(n)

      call fill_potential(lattice%fluxes(1), n, u, energy)
   end subroutine fill_energies

   !> The flows through a bond of the variable whose rate is the difference of the fluxes, and of the potential.
   function bond_flows(lattice, parity, u, right) result(through)
      class(flux_lattice_t), intent(in) :: lattice
      integer, intent(in) :: parity
      real(dp), intent(in) :: u, right
      real(dp) :: through(2), f, g

      f = lattice%flux(parity, u)
      g = lattice%flux(1 - parity, right)
      through = [f + g, f*g]/2
   end function bond_flows

   real(dp) function max_frequency(lattice, low, high) result(frequency)
      class(flux_lattice_t), intent(in) :: lattice
      real(dp), intent(in) :: low, high

      frequency = steepest(lattice%fluxes(1), low, high)
   end function max_frequency
end module flux_lattices
