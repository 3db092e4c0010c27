!> Free and driven end sites, and what flows in through the bond next to each.
!>
!> The two inflows (of the linear density and of the potential) are extra unknowns of the method, so they
!> keep its order.
module ends
   use constants, only: dp, model_rate
   use fluxes, only: model_t, flux, moved, rate_factor, value_of
   use problems, only: problem_t, has_ends, signal_terms
   use tiles, only: tile_t, cell_of
   implicit none
   private
   public :: end_t, find_ends, signal, end_rate, free_flow, bond_flux, substep_potential_flux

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
   real(dp) function free_rate(model, inward, u, inner_flux)
      type(model_t), intent(in) :: model
      real(dp), intent(in) :: inward, u, inner_flux

      free_rate = inward*rate_factor(model%kind, u)*(flux(model, u) - inner_flux)/2
   end function free_rate

   !> A free end after time h with its neighbour frozen: the midpoint rule, extrapolated to order 8.
   real(dp) function free_flow(model, inward, u, inner_flux, h)
      type(model_t), intent(in) :: model
      real(dp), intent(in) :: inward, u, inner_flux, h
      real(dp) :: table(4), first_rate, before, now, next
      integer :: level, k

      free_flow = u
      first_rate = free_rate(model, inward, u, inner_flux)
      if (first_rate == 0) return
      do level = 1, 4
         before = 0
         now = h/(2*level)*first_rate
         do k = 2, 2*level
            next = before + h/level*free_rate(model, inward, u + now, inner_flux)
            before = now
            now = next
         end do
         table(level) = now
         do k = level - 1, 1, -1
            table(k) = table(k + 1) + (table(k + 1) - table(k))/((real(level, dp)/k)**2 - 1)
         end do
      end do
      free_flow = u + table(1)
   end function free_flow

   !> du/dt at a free end of any model.
   real(dp) function end_rate(model, inward, outer, inner)
      type(model_t), intent(in) :: model
      real(dp), intent(in) :: inward, outer, inner

      if (model%kind == model_rate) then
         end_rate = value_of(model%motion, merge(outer, inner, inward > 0), outer, merge(inner, outer, inward > 0))
      else
         end_rate = free_rate(model, inward, outer, flux(model, inner))
      end if
   end function end_rate

   !> The fluxes of the linear density and of the potential, from a site to its right neighbour.
   function bond_flux(model, a, b) result(through)
      type(model_t), intent(in) :: model
      real(dp), intent(in) :: a, b
      real(dp) :: through(2), fa, fb

      if (model%kind == model_rate) then
         through = [value_of(model%mass_flow, a, b, b), value_of(model%energy_flow, a, b, b)]
         return
      end if
      fa = flux(model, a)
      fb = flux(model, b)
      through = [fa + fb, fa*fb]/2
   end function bond_flux

   !> The mean flux of potential from a frozen site to one that moves by `increment` (Gauss, three points).
   real(dp) function substep_potential_flux(model, frozen, moving, increment) result(mean)
      type(model_t), intent(in) :: model
      real(dp), intent(in) :: frozen, moving, increment
      real(dp), parameter :: nodes(3) = 0.5_dp + [-1, 0, 1]*sqrt(0.15_dp), weights(3) = [5, 8, 5]/18.0_dp
      integer :: k

      mean = 0
      do k = 1, 3
         mean = mean + weights(k)*flux(model, moved(model, moving, nodes(k)*increment))
      end do
      mean = mean*flux(model, frozen)/2
   end function substep_potential_flux
end module ends
