!> The end sites under a splitting.
!>
!> A stage only notes what it did, in the end's trace. The signals go into that before a block, and the inflows come
!> from it afterwards, each for all the steps at once.
module split_ends
   use constants, only: dp
   use ends, only: end_t, fill_signal
   use flux_lattices, only: flux_lattice_t
   use fluxes, only: fill_flux
   use layouts, only: layout_t, put
   use problems, only: problem_t
   implicit none
   private
   public :: start_trace, start_step, settle, traced_inflow

contains

   pure subroutine start_trace(problem, edge, position, span, steps)
      type(problem_t), intent(in) :: problem
      type(end_t), intent(inout) :: edge
      real(dp), intent(in) :: position, span !! the first step's start and length, in units of dt
      integer, intent(in) :: steps
      real(dp) :: elapsed(0:(problem%scheme%stages + 1 - edge%parity)/2)
      integer :: k

      allocate (edge%trace)
      edge%trace%step = 0
      if (edge%is_free) return
      ! Each parity keeps its own time, which is what gives a driven end the method's order.
      elapsed(0) = 0
      do k = 1, size(elapsed) - 1
         elapsed(k) = elapsed(k - 1) + problem%scheme%weights(2*k - 1 + edge%parity)*span
      end do
      call fill_signal(problem, edge%side, [(position + k*span, k=0, steps - 1)], elapsed(1:), &
                       edge%trace%at(:steps, 1 + edge%parity::2))
   end subroutine start_trace

   pure subroutine start_step(edge, layout, cells)
      type(end_t), intent(inout) :: edge
      type(layout_t), intent(in) :: layout
      real(dp), intent(in) :: cells(layout%size)

      if (.not. edge%present) return
      edge%trace%step = edge%trace%step + 1
      edge%trace%at(edge%trace%step, edge%parity - 1) = cells(edge%outer)
      edge%trace%at(edge%trace%step, -edge%parity) = cells(edge%inner)
   end subroutine start_step

   !> After a stage, note where it took an end's neighbour, or else put the end site right.
   subroutine settle(edge, lattice, stage, parity, h, layout, cells)
      type(end_t), intent(inout) :: edge
      class(flux_lattice_t), intent(in) :: lattice
      integer, value :: stage, parity
      real(dp), value :: h
      type(layout_t), intent(in) :: layout
      real(dp), intent(inout) :: cells(layout%size)
      integer :: step

      step = edge%trace%step
      associate (at => edge%trace%at)
         if (parity /= edge%parity) then
            at(step, stage) = cells(edge%inner)
            return
         end if
         if (edge%is_free) then
            at(step, stage) = lattice%flow(parity, at(step, stage - 2), at(step, stage - 1), edge%inward*h)
         end if
         call put(at(step, stage), edge%mask, cells(edge%row))
      end associate
   end subroutine settle

   !> What each step of the trace let in past the end, as (quantity, step).
   function traced_inflow(problem, lattice, edge, span, steps) result(inflow)
      type(problem_t), intent(in) :: problem
      class(flux_lattice_t), intent(in) :: lattice !! the problem's
      type(end_t), intent(in) :: edge
      real(dp), intent(in) :: span
      integer, intent(in) :: steps
      real(dp) :: inflow(2, steps)
      real(dp), parameter :: nodes(3) = 0.5_dp + [-1, 0, 1]*sqrt(0.15_dp), weights(3) = [5, 8, 5]/18.0_dp ! Gauss's
      real(dp), dimension(steps) :: linear, potential, frozen
      real(dp), dimension(steps, size(nodes)) :: passed, f
      real(dp) :: h
      integer :: stage, parity

      linear = 0
      potential = 0
      do stage = 1, problem%scheme%stages
         parity = 1 - mod(stage, 2)
         h = edge%inward*(problem%scheme%weights(stage)*span*problem%dt)
         call fill_flux(lattice%fluxes(lattice%own(1 - parity)), steps, edge%trace%at(:, stage - 1), frozen)
         if (parity == 0 .or. .not. lattice%is_chain) linear = linear + h*(frozen/2)
         if (parity == edge%parity) cycle
         ! The potential flows only while the neighbour moves, by the mean of its flux over the stage.
         call lattice%partway(steps, edge%trace%at(:, stage - 2), edge%trace%at(:, stage), nodes, passed)
         call fill_flux(lattice%fluxes(lattice%own(parity)), size(f), passed, f)
         potential = potential + h*(((weights(1)*f(:, 1) + weights(2)*f(:, 2)) + weights(3)*f(:, 3))*frozen/2)
      end do
      inflow(1, :) = linear
      inflow(2, :) = potential
   end function traced_inflow
end module split_ends
