!> The quadratic lattice's sweep and nothing else, on sites that stay in the L1 cache: the speed that no stepper can beat.
subroutine bare_sweeps(cells, turns) bind(c)
   use, intrinsic :: iso_c_binding, only: c_double, c_int
   implicit none
   integer, parameter :: lanes = 8, rows = 128, stride = 160 ! which keeps the parities half a page apart
   real(c_double), intent(inout) :: cells(lanes, 0:stride - 1, 0:1)
   integer(c_int), value :: turns
   integer :: turn

   do turn = 1, turns
      call sweep(cells(:, 1:rows, 0), cells(:, 0:rows, 1), 0.01_c_double)
      call sweep(cells(:, 1:rows, 1), cells(:, 1:rows + 1, 0), 0.01_c_double)
   end do

contains

   subroutine sweep(u, driver, weight)
      real(c_double), intent(inout) :: u(lanes, rows)
      real(c_double), intent(in) :: driver(lanes, 0:rows), weight
      real(c_double) :: outer(lanes), middle(lanes)
      integer :: row, lane

      outer = driver(:, 0)**2
      !GCC$ unroll 4
      do row = 1, rows, 2
         !$omp simd
         do lane = 1, lanes
            middle(lane) = driver(lane, row)**2
            u(lane, row) = u(lane, row) + weight*(outer(lane) - middle(lane))
            outer(lane) = driver(lane, row + 1)**2
            u(lane, row + 1) = u(lane, row + 1) + weight*(middle(lane) - outer(lane))
         end do
      end do
   end subroutine sweep
end subroutine bare_sweeps
