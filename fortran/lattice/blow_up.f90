!> The blow-up detector: the rules that follow max|u| from step to step.
!>
!> A fixed step overflows near a singularity and reports its own instability. So the step halves each time
!> the fastest frequency doubles, and doubles again when the solution calms down.
module blow_up
   use activity, only: activity_t
   use blocks, only: block_t, take_block, peak_of
   use constants, only: dp
   use problems, only: problem_t
   implicit none
   private
   public :: onset_peak, next_level, is_unstable, is_singular, locate_crossing

   real(dp), parameter :: onset_factor = 2, singular_factor = 2000
   real(dp), parameter :: calm_factor = 0.75_dp ! hysteresis, so that the level does not flap

contains

   !> The first time that max|u| passes this is the candidate for the onset; kernels/onset.py has the last word.
   pure real(dp) function onset_peak(problem)
      type(problem_t), intent(in) :: problem

      onset_peak = min(onset_factor*problem%scale, problem%threshold)
   end function onset_peak

   !> The number of halvings of dt for the step that starts at `position`, at the frequency `pace`.
   pure integer function next_level(problem, level, position, pace)
      type(problem_t), intent(in) :: problem
      integer, intent(in) :: level
      real(dp), intent(in) :: position, pace
      real(dp) :: growth

      growth = pace/problem%pace
      next_level = max(level, exponent(growth) - 1)
      if (level > 0 .and. growth < scale(calm_factor, level)) then
         if (modulo(position, scale(1.0_dp, 1 - level)) == 0) next_level = level - 1
      end if
   end function next_level

   pure logical function is_unstable(problem, span, pace)
      type(problem_t), intent(in) :: problem
      real(dp), intent(in) :: span, pace

      ! Written so that NaN counts as unstable.
      is_unstable = .not. span*problem%dt*pace <= problem%scheme%stability_limit
   end function is_unstable

   !> A flux like exp(u) blows up as a logarithm, and never reaches a threshold on max|u|. So its pace counts too.
   pure logical function is_singular(problem, pace)
      type(problem_t), intent(in) :: problem
      real(dp), intent(in) :: pace

      is_singular = problem%lattice%typed .and. &
                    pace >= max(singular_factor, 2*problem%threshold/problem%scale)*problem%pace
   end function is_singular

   !> The part of a step after which max|u| has just passed `target`; the state there is left in `next`.
   !> Regula falsi (Illinois) on 1/max|u|, which is close to linear in time near a singularity.
   real(dp) function locate_crossing(problem, map, u, next, position, span, before, after, target, record) result(part)
      type(problem_t), intent(in) :: problem
      type(activity_t), intent(in) :: map
      real(dp), intent(in) :: u(0:problem%sites - 1)
      real(dp), intent(inout) :: next(0:problem%sites - 1)
      real(dp), intent(in) :: position, span
      real(dp), intent(in) :: before, after !! max|u| at the two ends of the step
      real(dp), intent(in) :: target
      type(block_t), intent(inout) :: record
      real(dp), parameter :: margin = 1e-11_dp
      real(dp) :: bracket(2), miss(2), aim
      integer :: iteration, side, last_side

      aim = min(target*(1 + 2*margin), after)
      bracket = [0.0_dp, span]
      miss = 1 - aim/max([before, after], aim*epsilon(aim))
      last_side = 0
      do iteration = 1, 60
         part = (bracket(1)*miss(2) - bracket(2)*miss(1))/(miss(2) - miss(1))
         call take_block(problem, map, u, next, position, part, 1, record)
         if (abs(peak_of(record, 1)/aim - 1) <= margin) exit
         side = merge(2, 1, peak_of(record, 1) > aim)
         bracket(side) = part
         miss(side) = 1 - aim/max(peak_of(record, 1), aim*epsilon(aim))
         if (side == last_side) miss(3 - side) = miss(3 - side)/2
         last_side = side
      end do
   end function locate_crossing
end module blow_up
