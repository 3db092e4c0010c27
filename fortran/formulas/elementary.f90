!> Elementary functions of a*x + b on a strip of values, good to a few units in the last place.
!>
!> The C library's do not vectorise without giving other bits on other CPUs. These use only + - * / and bit masks.
module elementary
   use, intrinsic :: iso_fortran_env, only: int64
   use constants, only: dp, pi, not_a_number
   implicit none
   private
   public :: exponential, logarithm, logarithm_above_one, sine, arctangent, error_function

   !> Adding this rounds to a whole number, which then stands in the low bits.
   real(dp), parameter :: rounder = 1.5_dp*2.0_dp**52
   real(dp), parameter :: infinity = transfer(ishft(2047_int64, 52), 1.0_dp)
   ! Constants in parts so short that a whole multiple of each is exact
   real(dp), parameter :: log2_high = 6.93147180369123816490e-1_dp, log2_low = 1.90821492927058770002e-10_dp
   real(dp), parameter :: half_pi(3) = [1.57079632673412561417_dp, 6.07710050630396597660e-11_dp, &
                                        2.02226624879595063154e-21_dp]
   real(dp), parameter :: factorials(17) = gamma(1.0_dp + [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17])

contains

   !> exp(a*x + b) - less, where `less` is 0 or 1.
   pure subroutine exponential(n, x, a, b, less, y)
      integer, value :: n
      real(dp), intent(in) :: x(n)
      real(dp), value :: a, b, less
      real(dp), intent(out) :: y(n)
      real(dp), parameter :: c(17) = 1/factorials
      real(dp), parameter :: negligible = 1e-20_dp ! its square adds nothing, and its higher powers underflow slowly
      real(dp) :: rest(n), powers(n), r, r2, r4, k, half, first, second
      integer :: i

      ! In one loop, each value's long chain of operations would leave the processor waiting.
      !$omp simd private(r, k)
      do i = 1, n
         r = a*x(i) + b
         r = merge(710.0_dp, r, r > 710)
         r = merge(-746.0_dp, r, r < -746)
         k = (r*(1/log(2.0_dp)) + rounder) - rounder
         rest(i) = (r - k*log2_high) - k*log2_low
         powers(i) = k
      end do
      !$omp simd private(r, r2, r4)
      do i = 1, n
         r = merge(0.0_dp, rest(i), abs(rest(i)) < negligible)
         r2 = r*r
         r4 = r2*r2
         rest(i) = rest(i) + r2*(((c(2) + c(3)*r) + r2*(c(4) + c(5)*r)) &
                                 + r4*(((c(6) + c(7)*r) + r2*(c(8) + c(9)*r)) &
                                       + r4*((c(10) + c(11)*r) + r2*(c(12) + c(13)*r))))
      end do
      !$omp simd private(k, half, first, second)
      do i = 1, n
         ! 2**k in two factors, so that neither overflows
         k = powers(i)
         half = (k/2 + rounder) - rounder
         first = transfer(ishft(transfer(half + (rounder + 1023), 1_int64), 52), 1.0_dp)
         second = transfer(ishft(transfer((k - half) + (rounder + 1023), 1_int64), 52), 1.0_dp)
         y(i) = merge((1 + rest(i))*first*second - less, rest(i), abs(k) + (1 - less) > 0)
      end do
   end subroutine exponential

   pure subroutine logarithm(n, x, a, b, y)
      integer, value :: n
      real(dp), intent(in) :: x(n)
      real(dp), value :: a, b
      real(dp), intent(out) :: y(n)
      integer(int64), parameter :: root_half = transfer(sqrt(0.5_dp), 1_int64), one = transfer(1.0_dp, 1_int64)
      real(dp), parameter :: c(10) = 2/real([3, 5, 7, 9, 11, 13, 15, 17, 19, 21], dp)
      real(dp) :: given, k, f, s, z, z2, z4, series, value
      integer(int64) :: bits
      integer :: i

      !$omp simd private(given, k, f, s, z, z2, z4, series, value, bits)
      do i = 1, n
         given = a*x(i) + b
         ! given = 2**k (1 + f), with 1 + f between the roots of 1/2 and 2
         bits = transfer(given*merge(2.0_dp**54, 1.0_dp, given < tiny(1.0_dp)), 1_int64) + (one - root_half)
         k = transfer(ior(ishft(bits, -52), transfer(2.0_dp**52, 1_int64)), 1.0_dp) - (2.0_dp**52 + 1023)
         k = k - merge(54.0_dp, 0.0_dp, given < tiny(1.0_dp))
         f = transfer(iand(bits, 2_int64**52 - 1) + root_half, 1.0_dp) - 1
         s = f/(2 + f)
         z = s*s
         z2 = z*z
         z4 = z2*z2
         series = z*(((c(1) + c(2)*z) + z2*(c(3) + c(4)*z)) + z4*(((c(5) + c(6)*z) + z2*(c(7) + c(8)*z)) &
                                                                 + z4*(c(9) + c(10)*z)))
         value = k*log2_high + ((f - s*(f - series)) + k*log2_low)
         value = merge(value, given, given < infinity)
         value = merge(-infinity, value, given == 0)
         y(i) = merge(not_a_number, value, given < 0)
      end do
   end subroutine logarithm

   !> log(1 + a*x + b), with the round-off of that sum put back.
   pure subroutine logarithm_above_one(n, x, a, b, y)
      integer, value :: n
      real(dp), intent(in) :: x(n)
      real(dp), value :: a, b
      real(dp), intent(out) :: y(n)
      real(dp) :: total(n)

      total = 1 + (a*x + b)
      call logarithm(n, total, 1.0_dp, 0.0_dp, y)
      y = y + merge(((a*x + b) - (total - 1))/total, 0.0_dp, total > 0 .and. total < 2)
   end subroutine logarithm_above_one

   !> sin(a*x + b + quarters*pi/2). Beyond 10**6 the argument's own round-off starts to show.
   pure subroutine sine(n, x, a, b, quarters, y)
      integer, value :: n
      real(dp), intent(in) :: x(n)
      real(dp), value :: a, b, quarters
      real(dp), intent(out) :: y(n)
      real(dp), parameter :: c(17) = 1/factorials
      real(dp) :: r, k, z, odd, even, quadrant
      integer :: i

      !$omp simd private(r, k, z, odd, even, quadrant)
      do i = 1, n
         r = a*x(i) + b
         k = (r*(2/pi) + rounder) - rounder
         r = ((r - k*half_pi(1)) - k*half_pi(2)) - k*half_pi(3)
         z = r*r
         odd = r - r*z*(c(3) - z*(c(5) - z*(c(7) - z*(c(9) - z*(c(11) - z*(c(13) - z*(c(15) - z*c(17))))))))
         even = 1 - z*(c(2) - z*(c(4) - z*(c(6) - z*(c(8) - z*(c(10) - z*(c(12) - z*(c(14) - z*c(16))))))))
         k = k + quarters
         quadrant = k - 4*(((k - 1.5_dp)/4 + rounder) - rounder)
         y(i) = merge(odd, even, abs(quadrant - 1) == 1)*merge(1.0_dp, -1.0_dp, quadrant < 2)
      end do
   end subroutine sine

   pure subroutine arctangent(n, x, a, b, y)
      integer, value :: n
      real(dp), intent(in) :: x(n)
      real(dp), value :: a, b
      real(dp), intent(out) :: y(n)
      real(dp), parameter :: low = tan(pi/8), high = tan(3*pi/8)
      real(dp) :: given, magnitude, t, z, series
      integer :: i, j

      !$omp simd private(given, magnitude, t, z, series)
      do i = 1, n
         given = a*x(i) + b
         magnitude = abs(given)
         ! Turned by 0, pi/4 or pi/2 into the range |t| < tan(pi/8)
         t = merge(-1.0_dp, magnitude - merge(1.0_dp, 0.0_dp, magnitude > low), magnitude > high) &
             /(merge(magnitude, 0.0_dp, magnitude > low) + merge(0.0_dp, 1.0_dp, magnitude > high))
         z = t*t
         series = 0
         !GCC$ unroll 20
         do j = 20, 1, -1
            series = z*(1/real(2*j + 1, dp) - series)
         end do
         y(i) = sign(merge(pi/2, merge(pi/4, 0.0_dp, magnitude > low), magnitude > high) + (t - t*series), given)
      end do
   end subroutine arctangent

   !> erf(a*x + b): by its series of positive terms near 0, and beyond that by Laplace's continued fraction for erfc.
   pure subroutine error_function(n, x, a, b, y)
      integer, value :: n
      real(dp), intent(in) :: x(n)
      real(dp), value :: a, b
      real(dp), intent(out) :: y(n)
      real(dp), parameter :: switch = 2.5_dp, flat = 6 ! beyond which erf rounds to 1
      integer, parameter :: terms = 40                 ! of either, for round-off at the switch
      real(dp), dimension(n) :: z, series, top, bottom, gaussian
      real(dp) :: swap
      integer :: i, k

      z = abs(a*x + b)
      z = merge(flat, z, z > flat)
      call exponential(n, z*z, -1.0_dp, 0.0_dp, 0.0_dp, gaussian)
      series = 1
      top = z
      bottom = 1
      do k = terms, 1, -1
         !$omp simd private(swap)
         do i = 1, n
            series(i) = 1 + series(i)*(z(i)*z(i))*(2/real(2*k + 1, dp))
            swap = top(i)
            top(i) = z(i)*top(i) + (k/2.0_dp)*bottom(i)
            bottom(i) = swap
         end do
      end do
      y = sign(merge(2/sqrt(pi)*z*gaussian*series, 1 - gaussian*bottom/(sqrt(pi)*top), z < switch), a*x + b)
   end subroutine error_function
end module elementary
