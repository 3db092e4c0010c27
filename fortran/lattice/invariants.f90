!> Sums of the conserved densities, added in an order that no CPU variant or array size changes.
module invariants
   use constants, only: dp
   use problems, only: problem_t, has_end, is_open, is_monitored
   implicit none
   private
   public :: measure

   integer, parameter, public :: measure_size = 9
   integer, parameter :: lanes = 4, batch = 512

contains

   !> A monitor's values: max|u|; the sums of the densities of M and E, then of their sizes; the first and last index
   !> summed; and the two sums over free or driven end sites. Those sites are left out of the main sums, as is
   !> an infinite lattice's undisturbed background.
   function measure(problem, u) result(row)
      type(problem_t), intent(in) :: problem
      real(dp), intent(in) :: u(0:problem%sites - 1)
      real(dp) :: row(measure_size)
      real(dp) :: sums(4), end_sums(4), peak
      integer :: n, first, last, k

      n = problem%sites
      first = merge(1, 0, has_end(problem, 1))
      last = n - merge(2, 1, has_end(problem, 2))
      ! On an open side two more sites give a bare step some size. A featureless lattice keeps just two.
      if (is_open(problem, 1)) then
         first = 2
         do while (first < n)
            if (u(first) /= u(first - 2)) exit
            first = first + 1
         end do
      end if
      if (is_open(problem, 2)) then
         last = n - 3
         do while (last >= first)
            if (u(last) /= u(last + 2)) exit
            last = last - 1
         end do
         if (first == n) first = 2
         last = min(max(last, first - 1) + 2, n - 1)
      end if
      if (is_open(problem, 1)) first = first - 2
      sums = 0
      peak = maxval(abs(u([0, 1, n - 2, n - 1])), mask=is_monitored(problem, [0, 1, n - 2, n - 1]))
      do k = first, last, batch
         call add_batch(problem, k, min(batch, last - k + 1), u(k:), sums, peak)
      end do
      end_sums = 0
      if (has_end(problem, 1) .and. .not. problem%lattice%is_chain) then ! whose ends are walls, or stand for no spring
         call add_batch(problem, 0, 1, u, end_sums, peak)
         call add_batch(problem, n - 1, 1, u(n - 1:), end_sums, peak)
      end if
      row = [peak, sums, real(first, dp), real(last, dp), end_sums(:2)]
   end function measure

   subroutine add_batch(problem, first, n, u, sums, peak)
      type(problem_t), intent(in) :: problem
      integer, intent(in) :: first, n !! where the batch starts in the state, and its size
      real(dp), intent(in) :: u(n)
      real(dp), intent(inout) :: sums(4), peak
      real(dp) :: mass(batch + lanes), energy(batch + lanes), partial(lanes, 4)
      integer :: k, lane, parity

      parity = mod(problem%first_parity + first, 2)
      mass(:n) = u
      if (problem%lattice%is_chain) mass(2 - parity:n:2) = 0
      call problem%lattice%fill_energies(parity, n, u, energy)
      mass(n + 1:n + lanes) = 0
      energy(n + 1:n + lanes) = 0
      partial = 0
      do k = 0, n - 1, lanes
         !$omp simd
         do lane = 1, lanes
            partial(lane, 1) = partial(lane, 1) + mass(k + lane)
            partial(lane, 2) = partial(lane, 2) + energy(k + lane)
            partial(lane, 3) = partial(lane, 3) + abs(mass(k + lane))
            partial(lane, 4) = partial(lane, 4) + abs(energy(k + lane))
         end do
      end do
      sums = sums + sum(partial, dim=1)
      sums(4) = sums(4) + n*problem%lattice%energy_floor
      if (problem%lattice%is_chain) then
         peak = max(peak, maxval(abs(u(2 - parity::2))))
         return
      end if
      !$omp simd reduction(max:peak)
      do k = 1, n
         peak = max(peak, abs(u(k)))
      end do
   end subroutine add_batch
end module invariants
