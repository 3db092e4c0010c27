!> The check of a chain's step in which springs may have met a core or a wall.
!>
!> There a spring stiffens so fast that the frequency at the step's end does not show the step's error. The energy does:
!> it must change by just what came in through the ends.
module collisions
   use blocks, only: block_t
   use constants, only: dp
   use extrema, only: depth, height, extremes_size
   use problems, only: problem_t, has_end, is_open
   implicit none
   private
   public :: passes_a_wall, may_collide, energy_error

   integer, parameter :: batch = 512
   integer, parameter :: fewest_stages = 10 !! of a method of order 6
   !> A step's error in energy, over the square of the springs' speed. A default step that suits makes 1e-12.
   real(dp), parameter :: allowed = 1e-9_dp, least_allowed = 1e-13_dp, allowed_at_low_order = 1e-5_dp

contains

   pure logical function passes_a_wall(problem, low, high)
      type(problem_t), intent(in) :: problem
      real(dp), intent(in) :: low, high !! of r

      passes_a_wall = low <= problem%growth%lower_wall .or. high >= problem%growth%upper_wall
   end function passes_a_wall

   !> Whether, within a step that ended with these extremes, a spring may have been far stiffer than dt was chosen for.
   logical function may_collide(problem, halvings, extremes)
      type(problem_t), intent(in) :: problem
      integer, intent(in) :: halvings
      real(dp), intent(in) :: extremes(extremes_size)
      real(dp) :: low, high

      may_collide = problem%growth%checked_speed > 0
      if (halvings > 0 .or. .not. may_collide) return
      low = -extremes(depth) - problem%growth%checked_speed*problem%dt
      high = extremes(height) + problem%growth%checked_speed*problem%dt
      if (passes_a_wall(problem, low, high)) return
      may_collide = .not. problem%lattice%max_frequency(low, high) < 2*problem%frequency
   end function may_collide

   !> The error in energy of the one step from u to next, over the error allowed.
   real(dp) function energy_error(problem, u, next, span, record)
      type(problem_t), intent(in) :: problem
      real(dp), intent(in) :: u(0:problem%sites - 1), next(0:problem%sites - 1)
      real(dp), intent(in) :: span
      type(block_t), intent(in) :: record
      real(dp) :: before(batch), after(batch), change, moved
      integer :: first, last, start, n, k

      first = merge(1, 0, has_end(problem, 1))
      last = problem%sites - merge(2, 1, has_end(problem, 2))
      change = 0
      moved = 0
      do start = first, last, batch
         n = min(batch, last - start + 1)
         call problem%lattice%fill_energies(parity_of(start), n, u(start:), before)
         call problem%lattice%fill_energies(parity_of(start), n, next(start:), after)
         do k = 1, n ! in order, so that undisturbed sites around the waves cannot change a bit of it
            change = change + (after(k) - before(k))
            if (after(k) /= before(k)) moved = moved + abs(after(k))
         end do
      end do
      change = change - problem%lattice%to_invariants(2)*sum(record%inflow(2, 1, :))
      if (is_open(problem, 1)) change = change - span*problem%dt*far_power(0)
      if (is_open(problem, 2)) change = change + span*problem%dt*far_power(problem%sites - 2)
      energy_error = abs(change)/(tolerance(problem) + 16*epsilon(moved)*(moved + maxval(rounding([depth, height]))))

   contains

      pure integer function parity_of(site)
         integer, intent(in) :: site

         parity_of = mod(problem%first_parity + site, 2)
      end function parity_of

      !> The power that the undisturbed chain passes to the right.
      real(dp) function far_power(site)
         integer, intent(in) :: site
         real(dp) :: flows(2)

         flows = problem%lattice%bond_flows(parity_of(site), u(site), u(site + 1))
         far_power = problem%lattice%to_invariants(2)*flows(2)
      end function far_power

      !> |r P(r)| at an extreme. Next to a wall, the rounding of r alone changes the energy by epsilon times this.
      impure elemental real(dp) function rounding(extreme)
         integer, intent(in) :: extreme
         real(dp) :: r, flows(2)

         r = merge(-1, 1, extreme == depth)*record%extremes(extreme, 1)
         flows = problem%lattice%bond_flows(1, r, r)
         rounding = abs(problem%lattice%to_invariants(2)*flows(2))
      end function rounding
   end function energy_error

   !> It falls with dt, so that a repeat with half the step is a true check.
   pure real(dp) function tolerance(problem)
      type(problem_t), intent(in) :: problem

      tolerance = max(allowed*(2*problem%dt*problem%frequency)**4, least_allowed)
      if (problem%scheme%stages < fewest_stages) tolerance = allowed_at_low_order
      tolerance = tolerance*problem%growth%checked_speed**2
   end function tolerance
end module collisions
