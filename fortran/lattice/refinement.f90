!> The rules that set the length of each step, as a number of halvings of dt.
!>
!> A fixed step overflows near a singularity and reports its own instability. So the step halves each time the fastest
!> frequency doubles, and doubles again when the solution calms down. A typed lattice may also do what no frequency
!> foretells, so there a step that proves too long is taken again.
module refinement
   use collisions, only: passes_a_wall
   use constants, only: dp, not_a_number
   use extrema, only: depth, height, undefined, jerk, extremes_size
   use problems, only: problem_t
   implicit none
   private
   public :: verdict_t, judged, is_unstable

   real(dp), parameter :: calm_factor = 0.75_dp ! hysteresis, so that the step does not keep halving and doubling
   real(dp), parameter :: calm_error_ratio = 1/16.0_dp ! a step twice as long has 8 times the error
   real(dp), parameter :: leeway = 8 ! how much faster than its frequency a rate may move before its step is shortened
   real(dp), parameter :: jerk_limits(2) = [1e-9_dp, 0.25_dp] ! of the range of u; round-off lies below
   integer, parameter :: most_for_energy = 8 ! halvings beyond those for the frequency; more would only chase round-off
   integer, parameter :: last_try = 12 ! after this many halvings, leaving the domain is the lattice's own doing

   !> The verdict on a step that has just been tried.
   type :: verdict_t
      real(dp) :: frequency !! at its end; NaN outside a formula's domain
      integer :: halvings   !! of the step to take next
      logical :: rejected   !! that step is this one again
   end type verdict_t

contains

   type(verdict_t) function judged(problem, halvings, position, extremes) result(verdict)
      type(problem_t), intent(in) :: problem
      integer, intent(in) :: halvings
      real(dp), intent(in) :: position !! at the step's end
      real(dp), intent(in) :: extremes(extremes_size)
      real(dp), parameter :: far = huge(1.0_dp)
      real(dp) :: growth, error_ratio

      verdict = verdict_t(problem%lattice%max_frequency(-extremes(depth), extremes(height)), halvings + 1, .true.)
      if (passes_a_wall(problem, -extremes(depth), extremes(height))) return ! which no energy could do
      if (extremes(undefined) > 0 .or. verdict%frequency /= verdict%frequency) then
         verdict%frequency = not_a_number
         verdict%rejected = problem%lattice%typed .and. (halvings < last_try .or. passes_a_wall(problem, -far, far))
         return
      end if
      growth = verdict%frequency/problem%frequency
      error_ratio = 0
      if (problem%lattice%is_chain .and. halvings < exponent(max(growth, 1.0_dp)) + most_for_energy) then
         error_ratio = extremes(jerk)
      end if
      if (problem%lattice%measures_error) then
         error_ratio = extremes(jerk)/jerk_allowed(problem, -extremes(depth), extremes(height))
      end if
      if (error_ratio > 1) return
      ! If dt itself has no room to spare, the instability is the user's to mend.
      if (problem%lattice%typed .and. is_unstable(problem, halvings, verdict%frequency)) then
         if (.not. is_unstable(problem, 0, 2*problem%frequency)) return
      end if
      verdict%rejected = .false.
      verdict%halvings = max(halvings, exponent(growth) - 1)
      if (halvings > 0 .and. growth < scale(calm_factor, halvings) .and. error_ratio < calm_error_ratio) then
         if (modulo(position, scale(1.0_dp, 1 - halvings)) == 0) verdict%halvings = halvings - 1
      end if
   end function judged

   !> The largest h^3 u'''/4 allowed: that of a wave as tall as all the motion so far, at `leeway` times the frequency.
   !> So it falls with dt as the error of any other run does, and a repeat with half the step is a true check.
   pure real(dp) function jerk_allowed(problem, low, high)
      type(problem_t), intent(in) :: problem
      real(dp), intent(in) :: low, high
      real(dp) :: swing

      swing = max(problem%growth%swing, max(high, problem%expected_range(2)) - min(low, problem%expected_range(1)))
      jerk_allowed = swing*min(max((leeway*problem%dt*problem%frequency)**3/4, jerk_limits(1)), jerk_limits(2)) &
                     + 64*spacing(max(-low, high))
   end function jerk_allowed

   pure logical function is_unstable(problem, halvings, frequency)
      type(problem_t), intent(in) :: problem
      integer, intent(in) :: halvings
      real(dp), intent(in) :: frequency

      ! Written so that NaN counts as unstable.
      is_unstable = .not. scale(1.0_dp, -halvings)*problem%dt*frequency <= problem%scheme%stability_limit
   end function is_unstable
end module refinement
