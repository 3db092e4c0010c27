!> The working precision, and every code that crosses into Python (mirrored in kernels/codes.py).
module constants
   use, intrinsic :: iso_c_binding, only: c_double, c_int64_t
   implicit none
   private

   integer, parameter, public :: dp = c_double
   real(dp), parameter, public :: pi = 4*atan(1.0_dp)
   real(dp), parameter, public :: not_a_number = transfer(-1_c_int64_t, 1.0_dp)
   integer, parameter, public :: lanes = 8 !! values that the hot loops take at once

   integer, parameter, public :: flux_square = 0, flux_polynomial = 1, flux_power = 2, flux_formula = 3
   integer, parameter, public :: flux_contact = 4
   integer, parameter, public :: method_split2 = 0, method_split4 = 1, method_split6 = 2, method_rk4 = 3
   integer, parameter, public :: method_tuned6 = 4
   integer, parameter, public :: boundary_infinite = 0, boundary_periodic = 1, boundary_free = 2, boundary_driven = 3
   integer, parameter, public :: boundary_half_open = 4 !! driven on the left, and infinite on the right

   ! Why time stepping returned
   integer, parameter, public :: reached = 0        !! no further step fits before the goal
   integer, parameter, public :: paused = 1         !! the work budget or an output buffer is used up
   integer, parameter, public :: needs_room = 2     !! waves are near the end of an infinite lattice's array
   integer, parameter, public :: blown_up = 3       !! the monitored field's size crossed the threshold
   integer, parameter, public :: unstable_step = 4  !! dt is beyond the method's stability limit
   integer, parameter, public :: step_underflow = 5 !! the refined step no longer moves the clock
   integer, parameter, public :: out_of_domain = 6  !! a formula has no value at the next step
   integer, parameter, public :: singular = 7       !! a formula's frequency has grown without bound

   ! Why Newton's method returned
   integer, parameter, public :: converged = 0
   integer, parameter, public :: no_descent = 1     !! backtracking found no smaller residual
   integer, parameter, public :: too_many_steps = 2
   integer, parameter, public :: unresolved = 3     !! the largest allowed grid still truncates the spectrum
   integer, parameter, public :: no_guess = 4       !! the long-wave theory has no wave to start from
end module constants
