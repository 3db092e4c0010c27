!> The kinds of lattice, by their codes. A new kind is a module of its own, and a line here.
module catalogue
   use chains, only: chain_t
   use constants, only: dp
   use flux_lattices, only: flux_lattice_t
   use lattices, only: lattice_t
   use rate_lattices, only: rate_lattice_t
   use volterra, only: volterra_t
   implicit none
   private
   public :: unpack_lattice

   integer, parameter :: by_fluxes = 0, by_volterra = 1, by_rate = 2, by_chain = 3 ! `Kind` in lattice/models/base.py

contains

   subroutine unpack_lattice(packed, lattice)
      real(dp), intent(in) :: packed(:) !! the kind, and then what that kind unpacks
      class(lattice_t), allocatable, intent(out) :: lattice

      if (packed(1) == by_fluxes) allocate (flux_lattice_t :: lattice)
      if (packed(1) == by_volterra) allocate (volterra_t :: lattice)
      if (packed(1) == by_rate) allocate (rate_lattice_t :: lattice)
      if (packed(1) == by_chain) allocate (chain_t :: lattice)
      call lattice%unpack(packed(2:))
   end subroutine unpack_lattice
end module catalogue
