!> A small ring of even length, stepped whole: its lanes join in a circle, so it needs no halo.
!>
!> The pairs of sites seldom divide evenly among the lanes. In a short lane the last row holds no site, and its even
!> cell serves as the ghost.
module rings
   use alignment, only: aligned
   use constants, only: dp, lanes, boundary_periodic
   use flux_lattices, only: flux_lattice_t
   use problems, only: problem_t
   use splitting, only: sweep_parity
   use tiles, only: extremes_of
   implicit none
   private
   public :: is_small_ring, step_ring

   integer, parameter :: most_sites = 3904 ! just within a 32 kB cache

contains

   pure logical function is_small_ring(problem)
      type(problem_t), intent(in) :: problem

      is_small_ring = problem%boundary == boundary_periodic .and. problem%scheme%splits .and. &
                      problem%sites <= most_sites
   end function is_small_ring

   subroutine step_ring(problem, lattice, u, next, span, extremes, probes)
      type(problem_t), intent(in) :: problem
      class(flux_lattice_t), intent(in) :: lattice !! the problem's
      real(dp), intent(in) :: u(0:problem%sites - 1)
      real(dp), intent(inout) :: next(0:problem%sites - 1)
      real(dp), intent(in) :: span
      real(dp), intent(out) :: extremes(:, :) !! (extreme, step)
      real(dp), intent(inout) :: probes(:, :) !! (probe, step)
      real(dp), target :: memory(most_sites + 8*lanes)
      real(dp), pointer, contiguous :: cells(:)
      real(dp) :: is_long(lanes)
      integer :: cell(0:problem%sites - 1), pairs, rows, lane, row, parity, site, step

      ! A ring of fewer pairs than lanes is laid out several times over.
      pairs = problem%sites/2*((2*lanes - 1)/problem%sites + 1)
      rows = (pairs - 1)/lanes + 1
      is_long = [(merge(1, 0, lane <= pairs - lanes*(rows - 1)), lane=1, lanes)]
      cells => aligned(memory)
      cells(:2*lanes*(rows + 2)) = u(0)
      site = problem%first_parity
      do lane = 1, lanes
         do row = 1, rows - 1 + int(is_long(lane))
            do parity = 0, 1
               cell(site) = lane + lanes*(row + (rows + 2)*parity)
               cells(cell(site)) = u(site)
               site = merge(0, site + 1, site + 1 == problem%sites)
            end do
         end do
      end do
      do step = 1, size(extremes, 2)
         call ring_step(problem, lattice, rows, cells, is_long, span)
         extremes(:, step) = extremes_of(rows, cells, lattice%typed)
         do site = 1, size(problem%probes)
            probes(site, step) = cells(cell(problem%probes(site)))
         end do
      end do
      do site = 0, problem%sites - 1
         next(site) = cells(cell(site))
      end do
   end subroutine step_ring

   subroutine ring_step(problem, lattice, rows, cells, is_long, span)
      type(problem_t), intent(in) :: problem
      class(flux_lattice_t), intent(in) :: lattice
      integer, value :: rows
      real(dp), intent(inout) :: cells(lanes, 0:rows + 1, 0:1)
      real(dp), intent(in) :: is_long(lanes), span
      real(dp) :: edge(lanes)
      integer :: stage, lane

      do stage = 1, problem%scheme%stages
         if (mod(stage, 2) == 1) then
            !$omp simd
            do lane = 1, lanes
               edge(lane) = merge(cells(lane, rows, 1), cells(lane, rows - 1, 1), is_long(lane) > 0)
            end do
            cells(:, 0, 1) = [edge(8), edge(1), edge(2), edge(3), edge(4), edge(5), edge(6), edge(7)]
         else
            edge = cells(:, 1, 0)
            cells(:, rows + 1, 0) = [edge(2), edge(3), edge(4), edge(5), edge(6), edge(7), edge(8), edge(1)]
            !$omp simd
            do lane = 1, lanes
               cells(lane, rows, 0) = merge(cells(lane, rows, 0), cells(lane, rows + 1, 0), is_long(lane) > 0)
            end do
         end if
         call sweep_parity(lattice, rows, cells, 1 - mod(stage, 2), problem%scheme%weights(stage)*span*problem%dt)
      end do
      ! Give the cells that hold no site the values of real ones, to keep them out of the extremes.
      !$omp simd
      do lane = 1, lanes
         cells(lane, rows, 0) = merge(cells(lane, rows, 0), cells(lane, 1, 0), is_long(lane) > 0)
         cells(lane, rows, 1) = merge(cells(lane, rows, 1), cells(lane, 1, 1), is_long(lane) > 0)
      end do
   end subroutine ring_step
end module rings
