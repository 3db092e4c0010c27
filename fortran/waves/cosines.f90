!> Even periodic functions: between the coefficients c(0:n-1) of cos(m theta) and values at theta = j pi/n.
module cosines
   use constants, only: dp, pi
   implicit none
   private
   public :: cosine_grid_t, cosine_grid, to_values, to_coefficients, is_resolved, power_of_two

   type :: cosine_grid_t
      integer :: n = 0 !! a power of two
      complex(dp), allocatable :: twiddles(:)
      integer, allocatable :: reversed(:)
   end type cosine_grid_t

contains

   pure type(cosine_grid_t) function cosine_grid(n) result(grid)
      integer, intent(in) :: n
      integer :: j

      grid%n = n
      allocate (grid%twiddles(0:n), grid%reversed(0:n - 1))
      grid%reversed(0) = 0
      do j = 0, n
         grid%twiddles(j) = cmplx(cos(pi*j/n), -sin(pi*j/n), dp)
         if (j > 0 .and. j < n) grid%reversed(j) = grid%reversed(j/2)/2 + mod(j, 2)*(n/2)
      end do
   end function cosine_grid

   pure function to_values(grid, c) result(values)
      type(cosine_grid_t), intent(in) :: grid
      real(dp), intent(in) :: c(0:grid%n - 1)
      real(dp) :: values(0:grid%n)

      values(0) = 2*c(0)
      values(1:grid%n - 1) = c(1:)
      values(grid%n) = 0
      call even_transform(grid, values)
      values = values/2
   end function to_values

   pure function to_coefficients(grid, values) result(c)
      type(cosine_grid_t), intent(in) :: grid
      real(dp), intent(in) :: values(0:grid%n)
      real(dp) :: c(0:grid%n - 1)
      real(dp), allocatable :: work(:)

      allocate (work(0:grid%n), source=values)
      call even_transform(grid, work)
      c = work(:grid%n - 1)/grid%n
      c(0) = c(0)/2
   end function to_coefficients

   !> The Fourier transform of the even extension, whose 2n real values are packed into n complex ones.
   pure subroutine even_transform(grid, y)
      type(cosine_grid_t), intent(in) :: grid
      real(dp), intent(inout) :: y(0:grid%n)
      complex(dp), allocatable :: z(:)
      complex(dp) :: a, b
      integer :: n, half, start, j

      n = grid%n
      allocate (z(0:n))
      do j = 0, n - 1
         z(grid%reversed(j)) = cmplx(y(min(2*j, 2*n - 2*j)), y(min(2*j + 1, 2*n - 2*j - 1)), dp)
      end do
      half = 1
      do while (half < n)
         do start = 0, n - 1, 2*half
            do j = 0, half - 1
               b = grid%twiddles(j*(n/half))*z(start + half + j)
               z(start + half + j) = z(start + j) - b
               z(start + j) = z(start + j) + b
            end do
         end do
         half = 2*half
      end do
      z(n) = z(0)
      do j = 0, n
         a = z(j)
         b = conjg(z(n - j))
         y(j) = (real(a + b, dp) + aimag(grid%twiddles(j)*(a - b)))/2
      end do
   end subroutine even_transform

   !> Whether the last eighth of the coefficients is at round-off.
   pure logical function is_resolved(c)
      real(dp), intent(in) :: c(:)

      is_resolved = maxval(abs(c(size(c) - size(c)/8:))) <= 2e-14_dp*maxval(abs(c))
   end function is_resolved

   !> The smallest power of two from 32 up that is at least x; no more than 2**30.
   pure integer function power_of_two(x)
      real(dp), intent(in) :: x

      power_of_two = 32
      do while (power_of_two < x .and. power_of_two < 2**30)
         power_of_two = 2*power_of_two
      end do
   end function power_of_two
end module cosines
