!> One step of the classical Runge-Kutta method on a piece: the cross-check, and the method where nothing splits.
module runge_kutta
   use constants, only: dp, lanes
   use ends, only: end_t, fill_signal, end_rate, end_flows
   use lattices, only: lattice_t
   use layouts, only: layout_t, join_above, join_below
   use problems, only: problem_t
   implicit none
   private
   public :: runge_kutta_step

contains

   subroutine runge_kutta_step(problem, layout, cells, edges, position, span, inflow, jerks)
      type(problem_t), intent(in) :: problem
      type(layout_t), intent(in) :: layout
      real(dp), intent(inout) :: cells(layout%size)
      type(end_t), intent(in) :: edges(2)
      real(dp), intent(in) :: position, span !! the step's start and length, in units of dt
      real(dp), intent(out) :: inflow(2, 2)  !! (quantity, side)
      !> h (k1 - k2 - k3 + k4), which is about h^3 u'''/4. Unlike an embedded formula it costs no further stage, and it
      !> also sees a site being driven across a sharp feature by its neighbours.
      real(dp), intent(out), optional :: jerks(size(cells))
      real(dp), parameter :: weights(4) = [1, 2, 2, 1]/6.0_dp, next_node(4) = [0.5_dp, 0.5_dp, 1.0_dp, 1.0_dp]
      real(dp), dimension(size(cells)) :: trial, rate, mean_rate
      real(dp) :: h, signals(1, size(next_node), 2) ! (step, stage, side)
      integer :: stage, side, k

      h = span*problem%dt
      inflow = 0
      mean_rate = 0
      trial = cells
      do side = 1, 2
         if (edges(side)%is_free .or. .not. edges(side)%present) cycle
         call fill_signal(problem, side, [position], span*next_node, signals(:, :, side))
      end do
      do stage = 1, 4
         call fill_rates(problem%lattice, layout, trial, rate)
         do side = 1, 2
            if (.not. edges(side)%present) cycle
            associate (outer => trial(edges(side)%outer), inner => trial(edges(side)%inner))
               rate(edges(side)%outer) = end_rate(problem%lattice, edges(side), outer, inner)
               inflow(:, side) = inflow(:, side) + &
                                 h*weights(stage)*end_flows(problem%lattice, edges(side), outer, inner)
            end associate
         end do
         do k = 1, size(cells) ! one pass, since these arrays do not all fit in the cache
            mean_rate(k) = mean_rate(k) + weights(stage)*rate(k)
            trial(k) = cells(k) + h*next_node(stage)*rate(k)
         end do
         ! k1 - k2 - k3 + k4 is 1.5 (k1 + k4) less 3 times the mean, which saves two passes.
         if (present(jerks) .and. stage == 1) jerks = rate
         if (present(jerks) .and. stage == 4) jerks = (1.5_dp*h)*((jerks + rate) - 2*mean_rate)
         if (stage == 4) exit
         call drive(trial)
      end do
      cells = cells + h*mean_rate
      call drive(cells)

   contains

      subroutine drive(state)
         real(dp), intent(inout) :: state(:)
         integer :: which

         do which = 1, 2
            if (edges(which)%is_free .or. .not. edges(which)%present) cycle
            state(edges(which)%outer) = signals(1, stage, which)
         end do
      end subroutine drive
   end subroutine runge_kutta_step

   subroutine fill_rates(lattice, layout, cells, rate)
      class(lattice_t), intent(in) :: lattice
      type(layout_t), intent(in) :: layout
      real(dp), intent(inout) :: cells(lanes, 0:layout%rows + 1, 0:1)
      real(dp), intent(out) :: rate(lanes, 0:layout%rows + 1, 0:1)
      integer :: parity

      call join_above(layout, cells(:, layout%rows - 1, 1), cells(:, layout%rows, 1), cells(:, 0, 1))
      call join_below(layout, cells(:, 1, 0), cells(:, layout%rows, 0), cells(:, layout%rows + 1, 0))
      do parity = 0, 1
         call lattice%fill_rates(parity, layout%rows, cells(1, 1, parity), cells(1, parity, 1 - parity), &
                                 rate(1, 1, parity))
         rate(:, 0, parity) = 0
         rate(:, layout%rows + 1, parity) = 0
      end do
   end subroutine fill_rates
end module runge_kutta
