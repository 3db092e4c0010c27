!> One step of a symplectic parity splitting on a tile.
!>
!> Even sites are driven by odd sites alone, and the reverse. So advancing one parity with the other frozen
!> is exact, explicit and in place, and any composition of the two updates is symplectic.
module splitting
   use constants, only: dp, lanes, boundary_driven
   use ends, only: end_t, signal, free_flow, substep_potential_flux
   use flux_lattices, only: flux_lattice_t
   use problems, only: problem_t
   use tiles, only: join_lanes
   implicit none
   private
   public :: splitting_step, sweep_parity

contains

   subroutine splitting_step(problem, lattice, rows, cells, pair, position, span, inflow)
      type(problem_t), intent(in) :: problem
      class(flux_lattice_t), intent(in) :: lattice !! the problem's
      integer, intent(in) :: rows
      real(dp), intent(inout) :: cells(2*lanes*(rows + 2))
      type(end_t), intent(in) :: pair(2)
      real(dp), intent(in) :: position, span !! the step's start and length, in units of dt
      real(dp), intent(out) :: inflow(2, 2)  !! (quantity, side)
      real(dp) :: h, elapsed(0:1), before(2, 2)
      integer :: stage, parity, side

      inflow = 0
      elapsed = 0 ! each parity keeps its own time, which is what gives a driven end the method's order
      do stage = 1, problem%scheme%stages
         parity = 1 - mod(stage, 2)
         h = problem%scheme%weights(stage)*span*problem%dt
         elapsed(parity) = elapsed(parity) + problem%scheme%weights(stage)*span
         do side = 1, 2
            if (pair(side)%present) before(:, side) = cells([pair(side)%outer, pair(side)%inner])
         end do
         call join_lanes(rows, cells, parity)
         call sweep_parity(lattice, rows, cells, parity, h)
         do side = 1, 2
            if (pair(side)%present) call settle_end(pair(side), before(1, side), before(2, side), inflow(:, side))
         end do
      end do

   contains

      subroutine settle_end(edge, outer, inner, entered)
         type(end_t), intent(in) :: edge
         real(dp), intent(in) :: outer, inner !! the two sites before this stage
         real(dp), intent(inout) :: entered(2)
         real(dp) :: inner_flux

         if (edge%parity /= parity) then
            entered = entered + edge%inward*h*[lattice%flux(edge%parity, outer)/2, &
                                               substep_potential_flux(lattice, edge, outer, inner, cells(edge%inner))]
            return
         end if
         inner_flux = lattice%flux(1 - parity, inner)
         entered(1) = entered(1) + edge%inward*h*inner_flux/2
         if (problem%boundary == boundary_driven) then
            cells(edge%outer) = signal(problem, edge%side, position, elapsed(parity))
         else
            cells(edge%outer) = free_flow(lattice, edge, outer, inner_flux, h)
         end if
      end subroutine settle_end
   end subroutine splitting_step

   !> The ghost row of the other parity must be filled.
   subroutine sweep_parity(lattice, rows, cells, parity, h)
      class(flux_lattice_t), intent(in) :: lattice
      integer, value :: rows, parity
      real(dp), intent(inout) :: cells(lanes, 0:rows + 1, 0:1)
      real(dp), value :: h

      ! An even site's left neighbour is one row up; an odd site's is in its own row.
      call lattice%sweep(parity, rows, cells(1, 1, parity), cells(1, parity, 1 - parity), h)
   end subroutine sweep_parity
end module splitting
