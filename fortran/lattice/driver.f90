!> Time stepping: blocks of steps, each checked by the blow-up detector.
!>
!> The trajectory is defined one step at a time. A block only runs ahead on the guess that nothing will
!> happen, and is cut short if something did. So pauses and output times cannot change a bit of it.
module driver
   use, intrinsic :: iso_c_binding, only: c_double
   use activity, only: activity_t, map_activity, widen, touches_end, active_sites
   use blocks, only: block_t, new_block, take_block, longest_block, peak_of
   use blow_up, only: distance_from, locate_crossing
   use collisions, only: may_collide, energy_error
   use constants, only: dp, reached, paused, needs_room, blown_up, unstable_step, &
                        step_underflow, out_of_domain, singular
   use extrema, only: depth, height, undefined, jerk, leak, extremes_size
   use invariants, only: measure, measure_size
   use problems, only: problem_t, monitored_range
   use refinement, only: verdict_t, judged, is_unstable
   implicit none
   private
   public :: clock_t, tally_t, advance, look_ahead, monitor_row

   integer, parameter, public :: monitor_size = 3 + measure_size
   real(dp), parameter :: overdraft = 6 ! one block may spend this many budgets: short blocks waste memory traffic

   !> With u, all that is needed to carry on. Python keeps it as an array of doubles.
   type, bind(c) :: clock_t
      real(c_double) :: position  !! time over dt; a sum of powers of two, so it is exact
      real(c_double) :: halvings  !! the step is dt/2**halvings
      real(c_double) :: peak      !! max|u| now
      real(c_double) :: onset     !! its position, or -1
      real(c_double) :: inflow(2) !! of the linear density and the potential, through free or driven ends
   end type clock_t

   !> What one call did.
   type :: tally_t
      integer :: status = reached
      integer :: samples = 0       !! rows written to the monitor
      integer :: steps = 0         !! steps taken, and rows written to the probe series
      logical :: swapped = .false. !! the state is now in `spare`
      real(dp) :: work = 0         !! sites stepped, times steps, times stages
   end type tally_t

contains

   subroutine advance(problem, u, spare, clock, goal, budget, stride, monitor, series, tally)
      type(problem_t), intent(in) :: problem
      real(dp), intent(inout), target :: u(0:problem%sites - 1), spare(0:problem%sites - 1)
      type(clock_t), intent(inout) :: clock
      real(dp), intent(in) :: goal             !! a position; no step ends beyond it
      real(dp), intent(in) :: budget           !! of work, after which the call returns
      real(dp), intent(in) :: stride           !! steps between rows of the monitor
      real(dp), intent(inout) :: monitor(:, :) !! (monitor_size, row)
      real(dp), intent(inout) :: series(:, :)  !! (position and then each probe, step)
      type(tally_t), intent(out) :: tally
      real(dp), pointer, contiguous :: now(:), next(:)
      type(activity_t) :: map
      type(block_t) :: record
      type(verdict_t) :: verdict
      real(dp) :: span, frequency, extent(2)
      integer :: steps, quiet, halvings, most_steps, sealed_steps
      logical :: overshoots

      now => u
      next => spare
      call map_activity(problem, now, next, map)
      record = new_block(problem)
      most_steps = merge(8, huge(1), clock%onset >= 0)
      sealed_steps = merge(size(series, 2), huge(1), size(problem%probes) > 0)
      if (problem%lattice%typed) then
         extent = monitored_range(problem, u)
         frequency = problem%lattice%max_frequency(extent(1), extent(2))
      else
         frequency = problem%lattice%max_frequency(-clock%peak, clock%peak)
      end if
      do while (tally%status == reached)
         halvings = nint(clock%halvings)
         span = scale(1.0_dp, -halvings)
         if (is_unstable(problem, halvings, frequency)) tally%status = unstable_step
         if (tally%status /= reached) exit
         ! Output within a step is only as good as that step, so one that might be rejected is tried first.
         overshoots = clock%position + span > goal
         if (overshoots .and. .not. (problem%lattice%typed .and. clock%position < goal)) exit
         steps = min(most_steps, sealed_steps, longest_block(problem, map))
         steps = max(1, int(min(real(steps, dp), (goal - clock%position)/span, &
                                stride - modulo(clock%position/span, stride), 1 + overdraft*budget/step_work())))
         tally%status = obstacle()
         if (tally%status /= reached) exit

         call take_block(problem, map, now, next, clock%position, span, steps, record)
         if (any(record%extremes(leak, :steps - 1) > 0)) then ! the waves outran the stretches that were stepped
            sealed_steps = findloc(record%extremes(leak, :steps), 1.0_dp, dim=1)
            cycle
         end if
         quiet = quiet_steps()
         most_steps = 2*min(most_steps, 1024) ! one event is often followed by more, so regain length slowly
         if (steps > 1 .and. quiet < steps) then
            most_steps = 1 ! take the eventful step on its own
            if (quiet == 0) cycle
            steps = quiet
            call take_block(problem, map, now, next, clock%position, span, steps, record)
         else if (quiet == 0) then
            if (may_collide(problem, halvings, record%extremes(:, 1))) then
               record%extremes(jerk, 1) = energy_error(problem, now, next, span, record)
               most_steps = 1
            end if
            verdict = judged(problem, halvings, clock%position + span, record%extremes(:, 1))
            if (verdict%rejected) then
               clock%halvings = verdict%halvings
               cycle
            end if
            if (.not. overshoots) call handle_event()
            if (any(tally%status == [unstable_step, out_of_domain])) exit
         end if
         if (overshoots) exit
         call accept()
      end do

   contains

      real(dp) function step_work()
         step_work = real(active_sites(map) + problem%sites/1024 + 64, dp)*problem%scheme%stages
      end function step_work

      integer function obstacle()
         obstacle = reached
         if (tally%work >= budget .or. tally%samples == size(monitor, 2)) obstacle = paused
         if (size(problem%probes) > 0 .and. tally%steps + steps > size(series, 2)) obstacle = paused
         if (touches_end(problem, map)) obstacle = needs_room
         if (span < 2*spacing(clock%position)) obstacle = step_underflow
      end function obstacle

      !> How many of the block's steps ended with nothing for the detector to do.
      integer function quiet_steps() result(count)
         count = steps
         ! While dt has not been halved, one test of the whole block may do.
         if (halvings == 0 .and. problem%lattice%is_fastest_at_extremes) then
            if (is_quiet(maxval(record%extremes(:, :steps), dim=2), steps)) return
         end if
         do count = 0, steps - 1
            if (.not. is_quiet(record%extremes(:, count + 1), count + 1)) exit
         end do
      end function quiet_steps

      logical function is_quiet(extremes, step)
         real(dp), intent(in) :: extremes(extremes_size)
         integer, intent(in) :: step
         type(verdict_t) :: next_step

         next_step = judged(problem, halvings, clock%position + step*span, extremes)
         is_quiet = next_step%halvings == halvings .and. &
                    .not. is_unstable(problem, halvings, next_step%frequency) .and. &
                    next_step%frequency < problem%growth%singular*problem%frequency .and. &
                    distance_from(0.0_dp, extremes) < problem%threshold .and. .not. turns_tall(extremes)
         if (is_quiet) is_quiet = .not. may_collide(problem, halvings, extremes)
      end function is_quiet

      !> Whether a crest is tall for the first time. That is the onset's candidate, which kernels/onset.py settles.
      logical function turns_tall(extremes)
         real(dp), intent(in) :: extremes(extremes_size)

         turns_tall = clock%onset < 0 .and. distance_from(problem%growth%centre, extremes) >= problem%growth%tall
      end function turns_tall

      subroutine handle_event()
         if (is_unstable(problem, halvings, verdict%frequency)) tally%status = unstable_step
         if (problem%lattice%typed .and. verdict%frequency /= verdict%frequency) tally%status = out_of_domain
         if (tally%status /= reached) return
         if (turns_tall(record%extremes(:, 1))) then
            clock%onset = clock%position + locate_crossing(problem, map, now, next, clock%position, span, &
                                                           problem%growth%centre, problem%growth%tall, record)
            call take_block(problem, map, now, next, clock%position, span, 1, record)
            tally%status = paused ! so that the caller can keep this state
         end if
         if (peak_of(record, 1) >= problem%threshold) then
            span = locate_crossing(problem, map, now, next, clock%position, span, 0.0_dp, problem%threshold, record)
            tally%status = blown_up
         else if (verdict%frequency >= problem%growth%singular*problem%frequency) then
            tally%status = singular
         else
            clock%halvings = verdict%halvings
         end if
      end subroutine handle_event

      subroutine accept()
         real(dp), pointer, contiguous :: old(:)
         integer :: step

         do step = 1, steps
            clock%position = clock%position + span
            clock%inflow = clock%inflow + (record%inflow(:, step, 1) + record%inflow(:, step, 2))
            if (size(problem%probes) > 0) series(:, tally%steps + step) = [clock%position, record%probes(:, step)]
         end do
         clock%peak = peak_of(record, steps)
         frequency = problem%lattice%max_frequency(-record%extremes(depth, steps), record%extremes(height, steps))
         tally%steps = tally%steps + steps
         tally%work = tally%work + steps*step_work()
         tally%swapped = .not. tally%swapped
         old => now
         now => next
         next => old
         call widen(problem, now, map)
         if (modulo(clock%position/span, stride) == 0 .or. clock%halvings > halvings) then
            tally%samples = tally%samples + 1
            monitor(:, tally%samples) = monitor_row(problem, now, clock)
         end if
      end subroutine accept
   end subroutine advance

   !> Put in `spare` the state a part of a step ahead, and move `clock` there. The caller passes a copy of its
   !> clock and keeps u, which is how output hits any time exactly without touching the trajectory.
   !> Outside a formula's domain the peak comes back negative.
   subroutine look_ahead(problem, u, spare, clock, part)
      type(problem_t), intent(in) :: problem
      real(dp), intent(in) :: u(0:problem%sites - 1)
      real(dp), intent(inout) :: spare(0:problem%sites - 1)
      type(clock_t), intent(inout) :: clock
      real(dp), intent(in) :: part !! in units of dt
      type(activity_t) :: map
      type(block_t) :: record

      call map_activity(problem, u, spare, map)
      record = new_block(problem)
      call take_block(problem, map, u, spare, clock%position, part, 1, record)
      clock%position = clock%position + part
      clock%peak = merge(-1.0_dp, peak_of(record, 1), record%extremes(undefined, 1) > 0)
      clock%inflow = clock%inflow + (record%inflow(:, 1, 1) + record%inflow(:, 1, 2))
   end subroutine look_ahead

   !> The position, the inflows of M and E, and what `measure` returns.
   function monitor_row(problem, u, clock) result(row)
      type(problem_t), intent(in) :: problem
      real(dp), intent(in) :: u(0:problem%sites - 1)
      type(clock_t), intent(in) :: clock
      real(dp) :: row(monitor_size)

      row = [clock%position, problem%lattice%to_invariants*clock%inflow(problem%lattice%invariant_order), &
             measure(problem, u)]
   end function monitor_row
end module driver
