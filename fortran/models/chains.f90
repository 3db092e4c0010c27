!> A chain of particles and springs, dv_n/dt = P(r_n) - P(r_{n-1}) and dr_n/dt = v_{n+1} - v_n.
!>
!> With u_{2n} = v_n and u_{2n+1} = r_n it is the lattice of the fluxes v and P(r), with a mobility of -2.
module chains
   use constants, only: dp
   use flux_lattices, only: flux_lattice_t
   use fluxes, only: steepest
   use packing, only: take_part
   use programs, only: evaluate
   implicit none
   private
   public :: chain_t

   type, extends(flux_lattice_t) :: chain_t
      real(dp), allocatable :: potential(:) !! the program for V(r)
   contains
      procedure :: unpack, fill_energies, bond_flows, max_frequency
   end type chain_t

contains

   !> Read what `Chain._encoding` in lattice/models/chains.py has packed.
   subroutine unpack(lattice, packed)
      class(chain_t), intent(inout) :: lattice
      real(dp), intent(in) :: packed(:)
      real(dp), allocatable :: is_plain(:)
      integer :: at

      call lattice%take_fluxes(packed, at)
      call take_part(packed, at, lattice%potential)
      call take_part(packed, at, is_plain)
      lattice%is_fastest_at_extremes = is_plain(1) /= 0
      lattice%is_chain = .true.
      lattice%mobility(0) = -2
      lattice%to_invariants = lattice%mobility(0)
   end subroutine unpack

   subroutine fill_energies(lattice, parity, n, u, energy)
      class(chain_t), intent(in) :: lattice
      integer, intent(in) :: parity, n
      real(dp), intent(in) :: u(n)
      real(dp), intent(out) :: energy(n)
      real(dp), dimension((n + parity)/2) :: strains, stored

      strains = u(2 - parity::2)
      call evaluate(lattice%potential, size(strains), strains, strains, strains, stored)
      energy = u*u/2
      energy(2 - parity::2) = stored
   end subroutine fill_energies

   !> The flows of momentum and energy through a bond, over the mobility.
   function bond_flows(lattice, parity, u, right) result(through)
      class(chain_t), intent(in) :: lattice
      integer, intent(in) :: parity
      real(dp), intent(in) :: u, right
      real(dp) :: through(2)

      through = lattice%flux(1, merge(u, right, parity == 1))/2*[1.0_dp, merge(right, u, parity == 1)]
   end function bond_flows

   !> The highest frequency, twice the speed of sound, for strains in a range.
   real(dp) function max_frequency(lattice, low, high) result(frequency)
      class(chain_t), intent(in) :: lattice
      real(dp), intent(in) :: low, high

      frequency = 2*sqrt(steepest(lattice%fluxes(2), low, high))
   end function max_frequency
end module chains
