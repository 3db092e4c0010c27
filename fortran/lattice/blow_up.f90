!> The blow-up detector's measure of growth, and the time within a step at which that crosses a given value.
module blow_up
   use activity, only: activity_t
   use blocks, only: block_t, take_block
   use constants, only: dp
   use extrema, only: depth, height, extremes_size
   use problems, only: problem_t, monitored_range
   implicit none
   private
   public :: distance_from, locate_crossing

contains

   !> The distance max|u - centre|.
   pure real(dp) function distance_from(centre, extremes)
      real(dp), intent(in) :: centre, extremes(extremes_size)

      distance_from = max(extremes(depth) + centre, extremes(height) - centre)
   end function distance_from

   !> The part of a step after which max|u - centre| has just passed `target`; the state there is left in `next`.
   !> Regula falsi (Illinois) on its inverse, which is close to linear in time near a singularity.
   real(dp) function locate_crossing(problem, map, u, next, position, span, centre, target, record) result(part)
      type(problem_t), intent(in) :: problem
      type(activity_t), intent(in) :: map
      real(dp), intent(in) :: u(0:problem%sites - 1)
      real(dp), intent(inout) :: next(0:problem%sites - 1)
      real(dp), intent(in) :: position, span
      real(dp), intent(in) :: centre, target
      type(block_t), intent(inout) :: record !! of the whole step, at first
      real(dp), parameter :: margin = 1e-11_dp
      real(dp) :: bracket(2), miss(2), aim, before, after
      integer :: iteration, side, last_side

      before = maxval(abs(monitored_range(problem, u) - centre))
      after = distance_from(centre, record%extremes(:, 1))
      aim = min(target*(1 + 2*margin), after)
      part = 0
      if (before >= aim) return ! as a held end may be from the start
      bracket = [0.0_dp, span]
      miss = 1 - aim/max([before, after], aim*epsilon(aim))
      last_side = 0
      do iteration = 1, 60
         part = (bracket(1)*miss(2) - bracket(2)*miss(1))/(miss(2) - miss(1))
         call take_block(problem, map, u, next, position, part, 1, record)
         after = distance_from(centre, record%extremes(:, 1))
         if (abs(after/aim - 1) <= margin) exit
         side = merge(2, 1, after > aim)
         bracket(side) = part
         miss(side) = 1 - aim/max(after, aim*epsilon(aim))
         if (side == last_side) miss(3 - side) = miss(3 - side)/2
         last_side = side
      end do
   end function locate_crossing
end module blow_up
