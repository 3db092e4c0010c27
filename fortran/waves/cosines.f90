!> Even periodic functions: between the coefficients c(0:n-1) of cos(m theta) and values at theta = j pi/n.
module cosines
   use constants, only: dp, pi
   implicit none
   private
   public :: cosine_grid_t, cosine_grid, to_values, to_coefficients, is_resolved, power_of_two

   type :: cosine_grid_t
      integer :: n = 0                              !! a power of two
      real(dp), allocatable :: cosine(:), sine(:)   !! of pi j/n
   end type cosine_grid_t

contains

   pure type(cosine_grid_t) function cosine_grid(n) result(grid)
      integer, intent(in) :: n
      integer :: j

      grid%n = n
      allocate (grid%cosine(0:n), grid%sine(0:n))
      do j = 0, n/2
         grid%sine(j) = sin(pi*j/n)
      end do
      grid%sine(n/2 + 1:) = grid%sine(n/2 - 1:0:-1)
      grid%cosine(:n/2) = grid%sine(n/2:0:-1)
      grid%cosine(n/2 + 1:) = -grid%sine(1:n/2)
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
      real(dp), allocatable :: z(:, :, :) !! (index, real or imaginary, the two sides of a pass)
      integer :: n, j, span, side

      n = grid%n
      allocate (z(0:n + 7, 2, 0:1))
      do j = 0, n/2 - 1
         z(j, :, 0) = y(2*j:2*j + 1)
         z(n/2 + j, :, 0) = y(n - 2*j:n - 2*j - 1:-1)
      end do
      side = 0
      span = 1
      do while (span < n)
         call fourier_pass(grid, span, n/span/2, z(:, 1, side), z(:, 2, side), z(:, 1, 1 - side), z(:, 2, 1 - side))
         side = 1 - side
         span = 2*span
      end do
      z(n, :, side) = z(0, :, side)
      do j = 0, n
         y(j) = ((z(j, 1, side) + z(n - j, 1, side)) + (grid%cosine(j)*(z(j, 2, side) + z(n - j, 2, side)) &
                                                        - grid%sine(j)*(z(j, 1, side) - z(n - j, 1, side))))/2
      end do
   end subroutine even_transform

   !> One pass of Stockham's transform, which needs no reordering. The longer loop goes inside, to be vectorised.
   pure subroutine fourier_pass(grid, span, half, re, im, new_re, new_im)
      type(cosine_grid_t), intent(in) :: grid
      integer, value :: span, half
      real(dp), intent(in) :: re(span, 0:half - 1, 2), im(span, 0:half - 1, 2)
      real(dp), intent(out) :: new_re(span, 2, 0:half - 1), new_im(span, 2, 0:half - 1)
      integer :: p, q

      if (span >= 8) then
         do p = 0, half - 1
            associate (c => grid%cosine(2*span*p), s => grid%sine(2*span*p))
               new_re(:, 1, p) = re(:, p, 1) + re(:, p, 2)
               new_im(:, 1, p) = im(:, p, 1) + im(:, p, 2)
               new_re(:, 2, p) = c*(re(:, p, 1) - re(:, p, 2)) + s*(im(:, p, 1) - im(:, p, 2))
               new_im(:, 2, p) = c*(im(:, p, 1) - im(:, p, 2)) - s*(re(:, p, 1) - re(:, p, 2))
            end associate
         end do
         return
      end if
      do q = 1, span
         do p = 0, half - 1
            associate (c => grid%cosine(2*span*p), s => grid%sine(2*span*p))
               new_re(q, 1, p) = re(q, p, 1) + re(q, p, 2)
               new_im(q, 1, p) = im(q, p, 1) + im(q, p, 2)
               new_re(q, 2, p) = c*(re(q, p, 1) - re(q, p, 2)) + s*(im(q, p, 1) - im(q, p, 2))
               new_im(q, 2, p) = c*(im(q, p, 1) - im(q, p, 2)) - s*(re(q, p, 1) - re(q, p, 2))
            end associate
         end do
      end do
   end subroutine fourier_pass

   !> Whether the last eighth of the coefficients is below `tail` times the largest.
   pure logical function is_resolved(c, tail)
      real(dp), intent(in) :: c(:), tail

      is_resolved = maxval(abs(c(size(c) - size(c)/8:))) <= tail*maxval(abs(c))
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
