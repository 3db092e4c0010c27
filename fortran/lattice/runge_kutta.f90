!> One step of the classical Runge-Kutta method on a tile: the cross-check, and the method where nothing splits.
module runge_kutta
   use constants, only: dp, model_volterra, model_rate, boundary_driven
   use ends, only: end_t, signal, end_rate, bond_flux
   use fluxes, only: model_t, fill_flux
   use programs, only: evaluate
   use problems, only: problem_t
   use tiles, only: lanes, join_lanes
   implicit none
   private
   public :: runge_kutta_step

contains

   subroutine runge_kutta_step(problem, rows, cells, pair, position, span, inflow)
      type(problem_t), intent(in) :: problem
      integer, intent(in) :: rows
      real(dp), intent(inout) :: cells(2*lanes*(rows + 2))
      type(end_t), intent(in) :: pair(2)
      real(dp), intent(in) :: position, span !! the step's start and length, in units of dt
      real(dp), intent(out) :: inflow(2, 2)  !! (quantity, side)
      real(dp), parameter :: weights(4) = [1, 2, 2, 1]/6.0_dp, next_node(4) = [0.5_dp, 0.5_dp, 1.0_dp, 1.0_dp]
      real(dp), dimension(size(cells)) :: trial, rate, mean_rate
      real(dp) :: h
      integer :: stage, side

      h = span*problem%dt
      inflow = 0
      mean_rate = 0
      trial = cells
      do stage = 1, 4
         call fill_rates(problem%model, rows, trial, rate)
         do side = 1, 2
            if (.not. pair(side)%present) cycle
            associate (outer => trial(pair(side)%outer), inner => trial(pair(side)%inner), inward => pair(side)%inward)
               rate(pair(side)%outer) = end_rate(problem%model, inward, outer, inner)
               inflow(:, side) = inflow(:, side) + inward*h*weights(stage)* &
                                 bond_flux(problem%model, merge(outer, inner, side == 1), &
                                           merge(inner, outer, side == 1))
            end associate
         end do
         mean_rate = mean_rate + weights(stage)*rate
         if (stage == 4) exit
         trial = cells + h*next_node(stage)*rate
         call drive(trial)
      end do
      cells = cells + h*mean_rate
      call drive(cells)

   contains

      subroutine drive(state)
         real(dp), intent(inout) :: state(:)
         integer :: k

         if (problem%boundary /= boundary_driven) return
         do k = 1, 2
            if (pair(k)%present) state(pair(k)%outer) = signal(problem, k, position, span*next_node(stage))
         end do
      end subroutine drive
   end subroutine runge_kutta_step

   subroutine fill_rates(model, rows, cells, rate)
      type(model_t), intent(in) :: model
      integer, intent(in) :: rows
      real(dp), intent(inout) :: cells(lanes, 0:rows + 1, 0:1)
      real(dp), intent(out) :: rate(lanes, 0:rows + 1, 0:1)
      real(dp) :: f(lanes, 0:rows)
      integer :: parity

      do parity = 0, 1
         call join_lanes(rows, cells, parity)
         if (model%kind == model_rate) then
            call evaluate(model%motion, lanes*rows, cells(1, parity, 1 - parity), cells(1, 1, parity), &
                          cells(1, parity + 1, 1 - parity), rate(1, 1, parity))
         else
            call fill_flux(model, size(f), cells(1, parity, 1 - parity), f)
            rate(:, 1:rows, parity) = (f(:, :rows - 1) - f(:, 1:))/2
         end if
         rate(:, 0, parity) = 0
         rate(:, rows + 1, parity) = 0
      end do
      if (model%kind == model_volterra) rate = rate*cells
   end subroutine fill_rates
end module runge_kutta
