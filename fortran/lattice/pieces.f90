!> The active stretches, cut into pieces that each take a block of steps on their own.
!>
!> Wrong values spread inwards from a piece's edges, a site a stage. Where it was cut from moving sites, a halo takes
!> them up for the whole block. Where the lattice rests, the halo need last one step, and is then set at rest again.
!> An end lets nothing in, and a whole ring has no edges.
module pieces
   use activity, only: activity_t, active_sites
   use constants, only: dp, lanes, boundary_periodic
   use layouts, only: layout_t, layout_for, cell_of, fewest_pairs
   use problems, only: problem_t, has_end
   implicit none
   private
   public :: piece_t, side_t, shares_of, cut_steps, cut_up, owned_cell

   integer, parameter :: sites_per_thread = 4000 ! fewer cannot repay the synchronisation
   integer, parameter :: l1_sites = 3200, l2_sites = 56000 ! the most in a share, for caches of 32 and 512 kB
   integer, parameter :: shortest = 64 ! longer than any step's reach
   !> Longer pieces are stepped in bands. This is a little over a 32 kB cache, where deep ghosts begin to pay.
   integer, parameter :: cached_rows = 300

   type :: side_t
      integer :: halo = 0      !! sites beyond the piece's own
      integer :: decay = 0     !! how many more of them each step spoils
      logical :: rests = .false.
   end type side_t

   type :: piece_t
      integer :: share       !! the pieces of a share go to one thread
      integer :: first, last !! the indices into u that it is responsible for; on a ring they may pass the end
      integer :: start       !! the index of the layout's site 0, which is an even site of the lattice
      type(side_t) :: sides(2)
      type(layout_t) :: layout
   end type piece_t

contains

   !> Whether a step has stages enough to repay a pass through the L2 cache. If not, pieces must fit in the L1.
   pure logical function has_bands(problem)
      type(problem_t), intent(in) :: problem

      has_bands = problem%scheme%stages > 4
   end function has_bands

   !> How many threads are worth using, and how many equal shares of the active sites they take between them.
   pure subroutine shares_of(problem, map, threads, shares)
      type(problem_t), intent(in) :: problem
      type(activity_t), intent(in) :: map
      integer, intent(out) :: threads, shares

      threads = max(1, min(problem%threads, active_sites(map)/sites_per_thread))
      shares = threads*((active_sites(map) - 1)/(threads*merge(l2_sites, l1_sites, has_bands(problem))) + 1)
   end subroutine shares_of

   !> The steps at which the halos of cuts cost as much as laying the sites out again. Huge if there is no cut.
   pure integer function cut_steps(problem, map)
      type(problem_t), intent(in) :: problem
      type(activity_t), intent(in) :: map
      real(dp) :: layout_cost ! in stages, of two halos
      integer :: threads, shares

      call shares_of(problem, map, threads, shares)
      cut_steps = huge(1)
      if (shares <= 1 .and. (is_closed(problem, map, shares) .or. .not. goes_round(problem, map))) return
      layout_cost = merge(20, 4, has_bands(problem))
      cut_steps = max(1, nint(sqrt(layout_cost*active_sites(map)/shares)/problem%scheme%stages))
   end function cut_steps

   pure logical function goes_round(problem, map)
      type(problem_t), intent(in) :: problem
      type(activity_t), intent(in) :: map

      goes_round = problem%boundary == boundary_periodic .and. active_sites(map) == problem%sites
   end function goes_round

   !> Whether one piece holds the whole ring, and joins up as it does.
   pure logical function is_closed(problem, map, shares)
      type(problem_t), intent(in) :: problem
      type(activity_t), intent(in) :: map
      integer, intent(in) :: shares

      is_closed = goes_round(problem, map) .and. shares == 1 .and. mod(problem%sites, 2) == 0
   end function is_closed

   pure function cut_up(problem, map, shares, steps) result(plan)
      type(problem_t), intent(in) :: problem
      type(activity_t), intent(in) :: map
      integer, intent(in) :: shares, steps
      type(piece_t), allocatable :: plan(:)
      type(piece_t) :: found(shares + size(map%stretches, 2))
      integer :: share_size, share, stretch, total, done, first, last
      logical :: rests(2)

      if (is_closed(problem, map, shares)) then
         plan = [whole_ring(problem)]
         return
      end if
      share_size = (active_sites(map) - 1)/shares + 1
      total = 0
      done = 0
      do stretch = 1, size(map%stretches, 2)
         first = map%stretches(1, stretch)
         do while (first <= map%stretches(2, stretch))
            share = min((done + shortest)/share_size + 1, shares)
            last = first + (share*share_size - done) - 1
            if (last + shortest > map%stretches(2, stretch)) last = map%stretches(2, stretch)
            rests = [first, last] == map%stretches(:, stretch) .and. .not. goes_round(problem, map)
            total = total + 1
            found(total) = piece_around(problem, share, first, last, rests, steps)
            done = done + last - first + 1
            first = last + 1
         end do
      end do
      plan = found(:total)
   end function cut_up

   !> The piece that holds a whole ring. A very small ring is laid out several times over.
   pure type(piece_t) function whole_ring(problem) result(piece)
      type(problem_t), intent(in) :: problem
      integer :: first, laps

      first = problem%first_parity
      laps = (2*fewest_pairs - 1)/problem%sites + 1
      piece = piece_t(1, first, first + problem%sites - 1, first, side_t(), laid_out(problem, laps*problem%sites/2))
      piece%sides(2)%halo = (laps - 1)*problem%sites
   end function whole_ring

   pure type(piece_t) function piece_around(problem, share, first, last, rests, steps) result(piece)
      type(problem_t), intent(in) :: problem
      integer, intent(in) :: share, first, last, steps
      logical, intent(in) :: rests(2)
      type(side_t) :: sides(2)
      integer :: to_end(2), side, start

      to_end = [first, problem%sites - 1 - last]
      do side = 1, 2
         sides(side) = side_t(merge(1, steps, rests(side))*problem%scheme%stages, problem%scheme%stages, rests(side))
         if (has_end(problem, side) .and. sides(side)%halo >= to_end(side)) sides(side) = side_t(halo=to_end(side))
      end do
      start = first - sides(1)%halo
      start = start - modulo(start + problem%first_parity, 2)
      piece = piece_t(share, first, last, start, sides, laid_out(problem, (last + sides(2)%halo - start)/2 + 1))
   end function piece_around

   pure type(layout_t) function laid_out(problem, pairs) result(layout)
      type(problem_t), intent(in) :: problem
      integer, intent(in) :: pairs
      integer :: ghosts

      ghosts = 1
      if (has_bands(problem) .and. pairs > lanes*cached_rows) ghosts = problem%scheme%stages/2 + 2
      layout = layout_for(max(pairs, fewest_pairs), ghosts, padded=problem%scheme%splits)
   end function laid_out

   !> The cell of a site that the piece is responsible for, or else 0.
   elemental integer function owned_cell(piece, sites, site)
      type(piece_t), intent(in) :: piece
      integer, intent(in) :: sites, site
      integer :: unwrapped

      unwrapped = merge(site + sites, site, site < piece%first)
      owned_cell = 0
      if (unwrapped < piece%first .or. unwrapped > piece%last) return
      owned_cell = cell_of(piece%layout, unwrapped - piece%start)
   end function owned_cell
end module pieces
