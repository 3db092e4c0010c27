!> Which stretches of the lattice can change during the next block of steps.
!>
!> A site whose neighbours are equal does not move, to the last bit, so skipping it changes nothing. Sites
!> are tracked in chunks. The active set only grows while an `activity_t` lives; that lets the driver swap
!> its two copies of the state, which agree outside the set, instead of copying.
module activity
   use constants, only: dp, boundary_periodic
   use problems, only: problem_t, has_end, is_open, is_monitored
   implicit none
   private
   public :: activity_t, map_activity, widen, touches_end, active_sites

   integer, parameter :: chunk = 64
   integer, parameter :: reach_chunks = 2
   integer, parameter, public :: reach = chunk*reach_chunks !! sites that are stepped beyond those that can move

   type :: activity_t
      logical, allocatable :: moving(:)     !! a site of this chunk has unequal neighbours
      logical, allocatable :: active(:)       !! this chunk is within reach of a restless one
      integer, allocatable :: stretches(:, :) !! (first and last site, stretch); on a ring the last may wrap
      real(dp) :: resting(2) = 0              !! the largest -u and u outside the stretches
   end type activity_t

contains

   !> Find the active stretches of u, and copy all else to `spare`.
   subroutine map_activity(problem, u, spare, map)
      type(problem_t), intent(in) :: problem
      real(dp), intent(in) :: u(0:problem%sites - 1)
      real(dp), intent(inout) :: spare(0:problem%sites - 1)
      type(activity_t), intent(out) :: map
      integer :: k, chunks, last

      chunks = (problem%sites - 1)/chunk + 1
      allocate (map%moving(0:chunks - 1), map%active(0:chunks - 1), source=.false.)
      do k = 0, chunks - 1
         if (is_moving(problem, u, k)) call wake(problem, map, k)
      end do
      do k = 0, chunks - 1
         last = min((k + 1)*chunk, problem%sites) - 1
         if (.not. map%active(k)) spare(k*chunk:last) = u(k*chunk:last)
      end do
      call list_stretches(problem, u, map)
   end subroutine map_activity

   !> Follow the waves after a block of steps.
   subroutine widen(problem, u, map)
      type(problem_t), intent(in) :: problem
      real(dp), intent(in) :: u(0:problem%sites - 1)
      type(activity_t), intent(inout) :: map
      logical :: spread
      integer :: k

      spread = .false.
      do k = 0, size(map%active) - 1
         if (map%moving(k) .or. .not. map%active(k)) cycle
         if (.not. is_moving(problem, u, k)) cycle
         call wake(problem, map, k)
         spread = .true.
      end do
      if (spread) call list_stretches(problem, u, map)
   end subroutine widen

   pure integer function active_sites(map)
      type(activity_t), intent(in) :: map

      active_sites = sum(map%stretches(2, :) - map%stretches(1, :) + 1)
   end function active_sites

   !> Whether the active set reaches the array's end, on a side where the lattice goes on beyond it.
   pure logical function touches_end(problem, map)
      type(problem_t), intent(in) :: problem
      type(activity_t), intent(in) :: map

      touches_end = any(is_open(problem, [1, 2]) .and. [map%active(0), map%active(size(map%active) - 1)])
   end function touches_end

   logical function is_moving(problem, u, k)
      type(problem_t), intent(in) :: problem
      real(dp), intent(in) :: u(0:problem%sites - 1)
      integer, intent(in) :: k
      integer :: n, first, last

      n = problem%sites
      first = k*chunk
      last = min(first + chunk, n) - 1
      is_moving = .false.
      if (first == 0 .or. last == n - 1) then
         is_moving = any(has_end(problem, [1, 2]) .and. [first == 0, last == n - 1]) ! it has an inflow, even at rest
         if (problem%boundary == boundary_periodic) is_moving = u(n - 1) /= u(1) .or. u(n - 2) /= u(0)
         first = max(first, 1)
         last = min(last, n - 2)
      end if
      if (.not. (problem%lattice%pairs_rest .or. is_moving)) is_moving = drifts(min(first, n - 2))
      if (is_moving .or. first > last) return
      is_moving = u(first - 1) /= u(first + 1) ! settles most restless chunks without reading them
      if (.not. is_moving) is_moving = count(u(first - 1:last - 1) /= u(first + 1:last + 1)) > 0

   contains

      !> Whether a state of period two moves, as it may under any other rate than a flux's.
      logical function drifts(site)
         integer, intent(in) :: site
         real(dp) :: pair(2), rates(2)
         integer :: parity

         pair = u(site:site + 1)
         parity = mod(problem%first_parity + site, 2)
         rates = [problem%lattice%rate_at(parity, pair(2), pair(1), pair(2)), &
                  problem%lattice%rate_at(1 - parity, pair(1), pair(2), pair(1))]
         drifts = .not. all(pair + 2*problem%dt*rates == pair)
      end function drifts
   end function is_moving

   pure subroutine wake(problem, map, k)
      type(problem_t), intent(in) :: problem
      type(activity_t), intent(inout) :: map
      integer, intent(in) :: k
      integer :: last, j

      last = size(map%active) - 1
      map%moving(k) = .true.
      map%active(max(k - reach_chunks, 0):min(k + reach_chunks, last)) = .true.
      if (problem%boundary /= boundary_periodic .or. min(k, last - k) > reach_chunks) return
      do j = k - reach_chunks - 1, k + reach_chunks + 1 ! one more, since the last chunk may be short
         map%active(modulo(j, last + 1)) = .true.
      end do
   end subroutine wake

   pure subroutine list_stretches(problem, u, map)
      type(problem_t), intent(in) :: problem
      real(dp), intent(in) :: u(0:problem%sites - 1)
      type(activity_t), intent(inout) :: map
      integer, allocatable :: found(:, :)
      integer :: k, total, first, last, site
      logical :: open

      allocate (found(2, size(map%active)/2 + 1))
      total = 0
      open = .false.
      map%resting = -huge(1.0_dp)
      do k = 0, size(map%active) - 1
         first = k*chunk
         last = min(first + chunk, problem%sites) - 1
         if (map%active(k)) then
            if (.not. open) then
               total = total + 1
               found(1, total) = first
            end if
            found(2, total) = last
         else ! a resting chunk has period two
            do site = first, min(first + 1, last)
               if (is_monitored(problem, site)) map%resting = max(map%resting, [-1, 1]*u(site))
            end do
         end if
         open = map%active(k)
      end do
      first = 1
      if (problem%boundary == boundary_periodic .and. total > 1 .and. open .and. map%active(0)) then
         found(2, total) = found(2, 1) + problem%sites
         first = 2
      end if
      map%stretches = found(:, first:total)
   end subroutine list_stretches
end module activity
