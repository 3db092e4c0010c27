!> Runs a user's formula, compiled by lattice/formulas/programs.py, on many sites at once.
!>
!> Each instruction is a vectorised pass over a strip that stays in the L1 cache, so interpreting costs little.
module programs
   use alignment, only: aligned
   use constants, only: dp
   use elementary, only: exponential, logarithm, logarithm_above_one, sine, arctangent, error_function
   implicit none
   private
   public :: evaluate, value_of, largest_size

   integer, parameter, public :: strip = 656
   integer, parameter :: instruction_size = 9, result_slot = 3, last_slot = 51
   integer, parameter :: add = 1, multiply = 2, divide = 3, root = 4, magnitude = 5, signum = 6, &
                         exp_of = 7, expm1_of = 8, log_of = 9, sin_of = 10, cos_of = 11, atan_of = 12, &
                         times_magnitude = 13, larger = 14, step = 15, mask = 16, chain = 17, floor_of = 18, &
                         log1p_of = 19, erf_of = 20, multiply_add = 21, magnitude_add = 22

contains

   !> Evaluate a formula f of up to three variables. A formula of fewer ignores the rest.
   subroutine evaluate(code, n, x, y, z, f)
      real(dp), intent(in), contiguous :: code(:)
      integer, intent(in) :: n
      real(dp), intent(in), target :: x(n), y(n), z(n)
      real(dp), intent(out), target :: f(n)
      real(dp), target :: memory(strip*(last_slot - result_slot) + 8)
      real(dp), pointer, contiguous :: registers(:), a(:), b(:), c(:), r(:)
      integer :: first, k

      registers => aligned(memory)
      do first = 1, n, strip
         do k = 1, size(code), instruction_size
            call point(r, code(k + 1))
            call point(a, code(k + 2))
            call point(b, code(k + 5))
            if (code(k) >= multiply_add) then
               call point(c, code(k + 8))
               call perform_fused(int(code(k)), min(strip, n - first + 1), a, b, c, r)
               cycle
            end if
            call perform(int(code(k)), min(strip, n - first + 1), a, code(k + 3), code(k + 4), b, code(k + 6), &
                         code(k + 7), r)
         end do
      end do

   contains

      subroutine point(values, slot)
         real(dp), pointer, contiguous, intent(out) :: values(:)
         real(dp), value :: slot

         select case (int(slot))
         case (0)
            values => x(first:)
         case (1)
            values => y(first:)
         case (2)
            values => z(first:)
         case (result_slot)
            values => f(first:)
         case default
            values => registers(1 + strip*(int(slot) - result_slot - 1):)
         end select
      end subroutine point
   end subroutine evaluate

   real(dp) function value_of(code, x, y, z)
      real(dp), intent(in), contiguous :: code(:)
      real(dp), intent(in) :: x, y, z
      real(dp) :: f(1)

      call evaluate(code, 1, [x], [y], [z], f)
      value_of = f(1)
   end function value_of

   !> max|f| over some points; NaN if f has no value at one of them.
   real(dp) function largest_size(code, x, y, z)
      real(dp), intent(in), contiguous :: code(:), x(:), y(:), z(:)
      real(dp) :: f(size(x))

      call evaluate(code, size(x), x, y, z, f)
      largest_size = merge(maxval(abs(f)), sum(f), all(f == f))
   end function largest_size

   !> r = operation(a*x + b, c*y + d)
   pure subroutine perform(operation, n, x, a, b, y, c, d, r)
      integer, value :: operation, n
      real(dp), intent(in) :: x(n), y(n)
      real(dp), value :: a, b, c, d
      real(dp), intent(out) :: r(n)

      if (a == 1 .and. b == 0 .and. c == 1 .and. d == 0 .and. any(operation == [add, multiply, times_magnitude])) then
         call perform_plain(operation, n, x, y, r)
         return
      end if
      select case (operation)
      case (add)
         r = (a*x + b) + (c*y + d)
      case (multiply)
         r = (a*x + b)*(c*y + d)
      case (times_magnitude)
         r = (a*x + b)*abs(c*y + d)
      case (divide)
         r = (a*x + b)/(c*y + d)
      case (root)
         r = sqrt(a*x + b)
      case (magnitude)
         r = abs(a*x + b)
      case (signum)
         r = merge(1.0_dp, 0.0_dp, a*x + b > 0) - merge(1.0_dp, 0.0_dp, a*x + b < 0)
      case (exp_of, expm1_of)
         call exponential(n, x, a, b, real(operation - exp_of, dp), r)
      case (log_of)
         call logarithm(n, x, a, b, r)
      case (sin_of, cos_of)
         call sine(n, x, a, b, real(operation - sin_of, dp), r)
      case (atan_of)
         call arctangent(n, x, a, b, r)
      case (log1p_of)
         call logarithm_above_one(n, x, a, b, r)
      case (erf_of)
         call error_function(n, x, a, b, r)
      case (larger)
         r = larger_of(a*x + b, c*y + d)
      case (step)
         r = step_of(a*x + b)
      case (mask)
         r = masked(a*x + b, c*y + d)
      case (chain)
         r = product_or_zero(a*x + b, c*y + d)
      case (floor_of)
         r = aint(a*x + b)
         r = r - merge(1.0_dp, 0.0_dp, r > a*x + b)
      case default ! copy
         r = a*x + b
      end select
   end subroutine perform

   !> `perform` with no scales or offsets. That is a fifth of the arithmetic, so little that loop overhead matters.
   pure subroutine perform_plain(operation, n, x, y, r)
      integer, value :: operation, n
      real(dp), intent(in) :: x(n), y(n)
      real(dp), intent(out) :: r(n)
      integer :: k

      select case (operation)
      case (add)
         !GCC$ unroll 8
         do k = 1, n
            r(k) = x(k) + y(k)
         end do
      case (multiply)
         !GCC$ unroll 8
         do k = 1, n
            r(k) = x(k)*y(k)
         end do
      case default
         !GCC$ unroll 8
         do k = 1, n
            r(k) = x(k)*abs(y(k))
         end do
      end select
   end subroutine perform_plain

   !> A plain product and the sum that takes it, in one pass. Each is still rounded.
   pure subroutine perform_fused(operation, n, x, y, z, r)
      integer, value :: operation, n
      real(dp), intent(in) :: x(n), y(n), z(n)
      real(dp), intent(out) :: r(n)
      integer :: k

      if (operation == multiply_add) then
         !GCC$ unroll 8
         do k = 1, n
            r(k) = x(k)*y(k) + z(k)
         end do
      else
         !GCC$ unroll 8
         do k = 1, n
            r(k) = x(k)*abs(y(k)) + z(k)
         end do
      end if
   end subroutine perform_fused

   ! These four keep NaN, which marks the end of a domain. `OPERATIONS` in expressions.py says what each is for.

   elemental real(dp) function larger_of(x, y)
      real(dp), intent(in) :: x, y

      larger_of = merge(x, merge(y, x, x == x), x > y)
   end function larger_of

   elemental real(dp) function step_of(x)
      real(dp), intent(in) :: x

      step_of = merge(1.0_dp, merge(0.0_dp, x, x <= 0), x > 0)
   end function step_of

   elemental real(dp) function masked(condition, y)
      real(dp), intent(in) :: condition, y

      masked = merge(0.0_dp, y + 0*condition, condition == 0)
   end function masked

   elemental real(dp) function product_or_zero(x, y)
      real(dp), intent(in) :: x, y

      product_or_zero = merge(0.0_dp, x*y, (x == 0 .and. y == y) .or. (y == 0 .and. x == x))
   end function product_or_zero
end module programs
