!> du_n/dt as any formula of a site and its two neighbours.
module rate_lattices
   use constants, only: dp, lanes
   use lattices, only: lattice_t
   use packing, only: take_part
   use programs, only: evaluate, value_of, largest_size
   implicit none
   private
   public :: rate_lattice_t

   !> A rate's programs, from `RateFormula` in lattice/models/rates.py. The flows are those through a bond.
   type, extends(lattice_t) :: rate_lattice_t
      real(dp), allocatable :: rate(:), frequency(:), energy(:), mass_flow(:), energy_flow(:)
   contains
      procedure :: unpack, fill_rates, rate_at, fill_energies, bond_flows, max_frequency
   end type rate_lattice_t

contains

   subroutine unpack(lattice, packed)
      class(rate_lattice_t), intent(inout) :: lattice
      real(dp), intent(in) :: packed(:)
      integer :: at

      at = 1
      call take_part(packed, at, lattice%rate)
      call take_part(packed, at, lattice%frequency)
      call take_part(packed, at, lattice%energy)
      call take_part(packed, at, lattice%mass_flow)
      call take_part(packed, at, lattice%energy_flow)
      lattice%typed = .true.
      lattice%measures_error = .true.
   end subroutine unpack

   subroutine fill_rates(lattice, parity, rows, u, neighbours, rate)
      class(rate_lattice_t), intent(in) :: lattice
      integer, intent(in) :: parity, rows
      real(dp), intent(in) :: u(lanes, rows), neighbours(lanes, 0:rows)
      real(dp), intent(out) :: rate(lanes, rows)

      call evaluate(lattice%rate, size(u), neighbours, u, neighbours(1, 1), rate)
   end subroutine fill_rates

   real(dp) function rate_at(lattice, parity, left, u, right)
      class(rate_lattice_t), intent(in) :: lattice
      integer, intent(in) :: parity
      real(dp), intent(in) :: left, u, right

      rate_at = value_of(lattice%rate, left, u, right)
   end function rate_at

   subroutine fill_energies(lattice, parity, n, u, energy)
      class(rate_lattice_t), intent(in) :: lattice
      integer, intent(in) :: parity, n
      real(dp), intent(in) :: u(n)
      real(dp), intent(out) :: energy(n)

      call evaluate(lattice%energy, n, u, u, u, energy)
   end subroutine fill_energies

   function bond_flows(lattice, parity, u, right) result(through)
      class(rate_lattice_t), intent(in) :: lattice
      integer, intent(in) :: parity
      real(dp), intent(in) :: u, right
      real(dp) :: through(2)

      through = [value_of(lattice%mass_flow, u, right, right), value_of(lattice%energy_flow, u, right, right)]
   end function bond_flows

   !> The highest frequency found with each of the three sites at either end of the range, or halfway.
   real(dp) function max_frequency(lattice, low, high) result(frequency)
      class(rate_lattice_t), intent(in) :: lattice
      real(dp), intent(in) :: low, high
      integer :: k
      real(dp), parameter :: corners(27, 3) = reshape([(mod(k, 3), k=0, 26), (mod((k - mod(k, 3))/3, 3), k=0, 26), &
                                                       ((k - mod(k, 9))/9, k=0, 26)], [27, 3])/2.0_dp
      real(dp) :: levels(27, 3)

      levels = low*(1 - corners) + high*corners
      frequency = largest_size(lattice%frequency, levels(:, 1), levels(:, 2), levels(:, 3))
   end function max_frequency
end module rate_lattices
