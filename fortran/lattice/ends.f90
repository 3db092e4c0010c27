!> Free and driven end sites, and what flows in through the bond next to each.
!>
!> The two inflows (of the linear density and of the potential) are extra unknowns of the method, so they
!> keep its order.
module ends
   use, intrinsic :: iso_fortran_env, only: int64
   use constants, only: dp, lanes, boundary_free
   use lattices, only: lattice_t
   use layouts, only: cell_of
   use pieces, only: piece_t
   use problems, only: problem_t, has_end, signal_terms, most_steps
   use schemes, only: most_stages
   implicit none
   private
   public :: end_t, trace_t, find_ends, fill_signal, end_rate, end_flows

   !> The value of whichever of an end site and its neighbour was moved, for each stage of each step of a splitting.
   !> Stages -1 and 0 hold the even and the odd one before the step.
   type :: trace_t
      integer :: step !! the one being taken
      real(dp) :: at(most_steps, -1:most_stages)
   end type trace_t

   type :: end_t
      logical :: present = .false. !! the piece holds the end site and its neighbour
      logical :: owned = .false.   !! and is responsible for them
      logical :: is_free = .false.
      integer :: side = 0               !! 1 left, 2 right
      integer :: outer = 0              !! the cell of the end site
      integer :: inner = 0              !! the cell of its neighbour
      integer :: parity = 0             !! of the end site
      real(dp) :: inward = 0            !! +1 on the left, -1 on the right
      integer :: row = 0                !! the first cell of the end site's row
      integer(int64) :: mask(lanes) = 0 !! and its place in that row
      type(trace_t), allocatable :: trace
   end type end_t

contains

   pure function find_ends(problem, piece) result(edges)
      type(problem_t), intent(in) :: problem
      type(piece_t), intent(in) :: piece
      type(end_t) :: edges(2)
      integer :: side, site, inward, lane

      do side = 1, 2
         if (.not. has_end(problem, side) .or. piece%sides(side)%decay > 0) cycle
         site = (side - 1)*(problem%sites - 1) - piece%start
         inward = 3 - 2*side
         associate (edge => edges(side))
            edge = end_t(present=.true., owned=piece%sides(side)%halo == 0, is_free=problem%boundary == boundary_free, &
                         side=side, outer=cell_of(piece%layout, site), inner=cell_of(piece%layout, site + inward), &
                         parity=mod(site, 2), inward=inward)
            lane = modulo(edge%outer - 1, lanes) + 1
            edge%row = edge%outer - lane + 1
            edge%mask(lane) = -1
         end associate
      end do
   end function find_ends

   !> A driven end's values at some offsets from the start of each of some steps. Times are in units of dt.
   pure subroutine fill_signal(problem, side, positions, offsets, values)
      type(problem_t), intent(in) :: problem
      integer, intent(in) :: side
      real(dp), intent(in) :: positions(:), offsets(:)
      real(dp), intent(out) :: values(:, :) !! (step, offset)
      real(dp) :: terms(size(positions), signal_terms), starts(size(positions)), x, total
      integer :: step, k, term

      do step = 1, size(positions)
         terms(step, :) = problem%signals(:signal_terms, side, 1 + int(aint(positions(step)) - problem%signals_start))
         starts(step) = positions(step) - aint(positions(step)) - 0.5_dp
      end do
      if (count(terms(:, 2:) /= 0) == 0) then
         do k = 1, size(offsets)
            values(:, k) = terms(:, 1)
         end do
         return
      end if
      do k = 1, size(offsets)
         do step = 1, size(positions)
            x = starts(step) + offsets(k)
            total = terms(step, signal_terms)
            do term = signal_terms - 1, 1, -1
               total = total*x + terms(step, term)
            end do
            values(step, k) = total
         end do
      end do
   end subroutine fill_signal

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
end module ends
