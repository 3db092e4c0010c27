!> Free and driven end sites, and what flows in through the bond next to each.
!>
!> The two inflows (of the linear density and of the potential) are extra unknowns of the method, so they
!> keep its order.
module ends
   use constants, only: dp
   use flux_lattices, only: flux_lattice_t
   use lattices, only: lattice_t
   use problems, only: problem_t, has_ends, signal_terms
   use tiles, only: tile_t, cell_of
   implicit none
   private
   public :: end_t, find_ends, signal, end_rate, free_flow, end_flows, substep_potential_flux

   type :: end_t
      logical :: present = .false. !! the tile holds the end site and its neighbour
      logical :: owned = .false.   !! and is responsible for them
      integer :: side = 0          !! 1 left, 2 right
      integer :: outer = 0         !! the cell of the end site
      integer :: inner = 0         !! the cell of its neighbour
      integer :: parity = 0        !! of the end site
      real(dp) :: inward = 0       !! +1 on the left, -1 on the right
   end type end_t

contains

   pure function find_ends(problem, tile) result(pair)
      type(problem_t), intent(in) :: problem
      type(tile_t), intent(in) :: tile
      type(end_t) :: pair(2)
      integer :: side, site, inward

      if (.not. has_ends(problem)) return
      do side = 1, 2
         site = (side - 1)*(problem%sites - 1)
         inward = 3 - 2*side
         if (min(site, site + inward) < tile%start .or. max(site, site + inward) >= tile%start + tile%width) cycle
         pair(side) = end_t(.true., site >= tile%first .and. site <= tile%last, side, cell_of(tile, site), &
                            cell_of(tile, site + inward), mod(site - tile%start, 2), real(inward, dp))
      end do
   end function find_ends

   !> A driven end's value, `offset` after the step that starts at `position`.
   pure real(dp) function signal(problem, side, position, offset)
      type(problem_t), intent(in) :: problem
      integer, intent(in) :: side
      real(dp), intent(in) :: position, offset
      real(dp) :: x
      integer :: step, k

      step = 1 + int(aint(position) - problem%signals_start)
      x = (position - aint(position) - 0.5_dp) + offset
      signal = 0
      do k = signal_terms, 1, -1
         signal = signal*x + problem%signals(k, side, step)
      end do
   end function signal

   !> du/dt at a free end, whose ghost site copies it.
   real(dp) function end_rate(lattice, edge, outer, inner)
      class(lattice_t), intent(in) :: lattice
      type(end_t), intent(in) :: edge
      real(dp), intent(in) :: outer, inner

      if (edge%side == 1) then
         end_rate = lattice%rate_at(edge%parity, outer, outer, inner)
      else
         end_rate = lattice%rate_at(edge%parity, inner, outer, outer)
      end if
   end function end_rate

   !> The rates at which the two conserved sums flow in past an end site.
   function end_flows(lattice, edge, outer, inner) result(entering)
      class(lattice_t), intent(in) :: lattice
      type(end_t), intent(in) :: edge
      real(dp), intent(in) :: outer, inner
      real(dp) :: entering(2)

      if (edge%side == 1) then
         entering = lattice%bond_flows(edge%parity, outer, inner)
      else
         entering = -lattice%bond_flows(1 - edge%parity, inner, outer)
      end if
   end function end_flows

   !> A free end after time h with its neighbour frozen: the midpoint rule, extrapolated to order 8.
   real(dp) function free_flow(lattice, edge, u, inner_flux, h)
      class(flux_lattice_t), intent(in) :: lattice
      type(end_t), intent(in) :: edge
      real(dp), intent(in) :: u, inner_flux, h
      real(dp) :: table(4), first_rate, before, now, next
      integer :: level, k

      free_flow = u
      first_rate = rate(u)
      if (first_rate == 0) return
      do level = 1, 4
         before = 0
         now = h/(2*level)*first_rate
         do k = 2, 2*level
            next = before + h/level*rate(u + now)
            before = now
            now = next
         end do
         table(level) = now
         do k = level - 1, 1, -1
            table(k) = table(k + 1) + (table(k + 1) - table(k))/((real(level, dp)/k)**2 - 1)
         end do
      end do
      free_flow = u + table(1)

   contains

      !> `end_rate`, without working out the neighbour's flux each time.
      real(dp) function rate(outer)
         real(dp), intent(in) :: outer

         rate = lattice%rate_from(outer, edge%inward*(lattice%flux(1 - edge%parity, outer) - inner_flux))
      end function rate
   end function free_flow

   !> The mean flux of potential from a frozen end site to its neighbour, as that moves (Gauss, three points).
   real(dp) function substep_potential_flux(lattice, edge, frozen, before, after) result(mean)
      class(flux_lattice_t), intent(in) :: lattice
      type(end_t), intent(in) :: edge
      real(dp), intent(in) :: frozen, before, after
      real(dp), parameter :: nodes(3) = 0.5_dp + [-1, 0, 1]*sqrt(0.15_dp), weights(3) = [5, 8, 5]/18.0_dp
      real(dp) :: increment
      integer :: k

      increment = lattice%increment(before, after)
      mean = 0
      do k = 1, 3
         mean = mean + weights(k)*lattice%flux(1 - edge%parity, lattice%moved(before, nodes(k)*increment))
      end do
      mean = mean*lattice%flux(edge%parity, frozen)/2
   end function substep_potential_flux
end module ends
