!> What the integrator asks of any lattice. A parity is that of the site's index n: 0 or 1.
module lattices
   use constants, only: dp, lanes
   implicit none
   private
   public :: lattice_t

   type, abstract :: lattice_t
      logical :: typed = .false.                  !! by the user, so that it may have any shape and any domain
      logical :: pairs_rest = .false.             !! no state of period two moves
      logical :: measures_error = .false.         !! in each step, since its frequency does not show how fast it moves
      logical :: is_fastest_at_extremes = .false. !! a range's frequency is at least that of any part of it
      !> The odd sites are strains, which alone count in the extremes. M sums the even ones, which are velocities.
      logical :: is_chain = .false.
      real(dp) :: energy_floor = 0    !! what a site adds to the size of E, besides the size of its density
      !> From the two inflows that `bond_flows` counts to those of M and E
      real(dp) :: to_invariants(2) = 1
      integer :: invariant_order(2) = [1, 2]
   contains
      procedure(unpacking), deferred :: unpack
      procedure(many_rates), deferred :: fill_rates
      procedure(one_rate), deferred :: rate_at
      procedure(densities), deferred :: fill_energies
      procedure(flows), deferred :: bond_flows
      procedure(frequency_rule), deferred :: max_frequency
   end type lattice_t

   abstract interface
      subroutine unpacking(lattice, packed)
         import :: lattice_t, dp
         implicit none
         class(lattice_t), intent(inout) :: lattice
         real(dp), intent(in) :: packed(:)
      end subroutine unpacking

      !> du/dt of the sites of one parity, laid out in lanes between their neighbours.
      subroutine many_rates(lattice, parity, rows, u, neighbours, rate)
         import :: lattice_t, dp, lanes
         implicit none
         class(lattice_t), intent(in) :: lattice
         integer, intent(in) :: parity, rows
         real(dp), intent(in) :: u(lanes, rows), neighbours(lanes, 0:rows)
         real(dp), intent(out) :: rate(lanes, rows)
      end subroutine many_rates

      real(dp) function one_rate(lattice, parity, left, u, right)
         import :: lattice_t, dp
         implicit none
         class(lattice_t), intent(in) :: lattice
         integer, intent(in) :: parity
         real(dp), intent(in) :: left, u, right
      end function one_rate

      !> What each of some consecutive sites adds to E. The parity is that of the first.
      subroutine densities(lattice, parity, n, u, energy)
         import :: lattice_t, dp
         implicit none
         class(lattice_t), intent(in) :: lattice
         integer, intent(in) :: parity, n
         real(dp), intent(in) :: u(n)
         real(dp), intent(out) :: energy(n)
      end subroutine densities

      !> The flows of the two conserved sums from a site to its right neighbour.
      function flows(lattice, parity, u, right) result(through)
         import :: lattice_t, dp
         implicit none
         class(lattice_t), intent(in) :: lattice
         integer, intent(in) :: parity
         real(dp), intent(in) :: u, right
         real(dp) :: through(2)
      end function flows

      !> The highest frequency of linear waves, for u in a range. NaN outside a formula's domain.
      real(dp) function frequency_rule(lattice, low, high)
         import :: lattice_t, dp
         implicit none
         class(lattice_t), intent(in) :: lattice
         real(dp), intent(in) :: low, high
      end function frequency_rule
   end interface
end module lattices
