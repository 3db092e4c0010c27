!> A block of equal steps over the whole lattice, tile by tile.
!>
!> Each tile takes all the steps while it is in cache, with a halo wide enough that its own sites come out
!> exactly as in a plain sweep. So the result depends on neither the tiling nor the threads, and threads
!> meet only once a block.
module blocks
   use activity, only: activity_t, active_sites, reach
   use alignment, only: aligned
   use constants, only: dp
   use ends, only: end_t, find_ends
   use flux_lattices, only: flux_lattice_t
   use problems, only: problem_t, has_ends
   use rings, only: is_small_ring, step_ring
   use runge_kutta, only: runge_kutta_step
   use splitting, only: splitting_step
   use tiles, only: tile_t, tile_around, cell_of, load, store, clear, extremes_of, max_cells, max_tile_sites, &
                    depth, height, jerk, extremes_size
   implicit none
   private
   public :: block_t, new_block, take_block, longest_block, peak_of

   integer, parameter :: sites_per_thread = 4000 ! fewer cannot repay the meeting
   integer, parameter :: ring_steps = 256

   !> What each step of a block left behind.
   type :: block_t
      real(dp), allocatable :: extremes(:, :)  !! (extreme, step), as in tiles.f90
      real(dp), allocatable :: inflow(:, :, :) !! (quantity, side, step)
      real(dp), allocatable :: probes(:, :)    !! (probe, step)
   end type block_t

contains

   pure type(block_t) function new_block(problem) result(record)
      type(problem_t), intent(in) :: problem
      integer :: steps

      steps = merge(ring_steps, reach/problem%scheme%stages, is_small_ring(problem))
      allocate (record%extremes(extremes_size, steps), record%inflow(2, 2, steps))
      allocate (record%probes(size(problem%probes), steps))
   end function new_block

   !> The steps that a block should take. On few sites a wide halo would cost more than it saves.
   pure integer function longest_block(problem, map)
      type(problem_t), intent(in) :: problem
      type(activity_t), intent(in) :: map

      longest_block = ring_steps
      if (steps_whole(problem, map)) return
      longest_block = max(1, min(reach, nint(sqrt(16.0_dp*active_sites(map))))/problem%scheme%stages)
   end function longest_block

   !> A block longer than `reach` must cover every site.
   pure logical function steps_whole(problem, map)
      type(problem_t), intent(in) :: problem
      type(activity_t), intent(in) :: map

      steps_whole = is_small_ring(problem) .and. active_sites(map) == problem%sites
   end function steps_whole

   pure real(dp) function peak_of(record, step)
      type(block_t), intent(in) :: record
      integer, intent(in) :: step

      peak_of = maxval(record%extremes(depth:height, step))
   end function peak_of

   subroutine take_block(problem, map, u, next, position, span, steps, record)
      type(problem_t), intent(in) :: problem
      type(activity_t), intent(in) :: map
      real(dp), intent(in) :: u(0:problem%sites - 1)
      real(dp), intent(inout) :: next(0:problem%sites - 1) !! receives the active stretches
      real(dp), intent(in) :: position, span               !! the first step's start and length, in units of dt
      integer, intent(in) :: steps
      type(block_t), intent(inout) :: record
      type(tile_t), allocatable :: plan(:)
      real(dp) :: extremes(extremes_size, steps)
      integer :: k, threads

      record%inflow(:, :, :steps) = 0
      if (steps_whole(problem, map)) then
         select type (lattice => problem%lattice)
         class is (flux_lattice_t)
            call step_ring(problem, lattice, u, next, span, record%extremes(:, :steps), record%probes)
         end select
         return
      end if
      threads = max(1, min(problem%threads, active_sites(map)/sites_per_thread))
      plan = tiling(problem, map, steps*problem%scheme%stages)
      record%probes(:, :steps) = spread(u(problem%probes), 2, steps)
      extremes = spread([map%resting, 0.0_dp, 0.0_dp], 2, steps)
      if (threads == 1) then ! a parallel region costs even with one thread, and a later fork would hang
         do k = 1, size(plan)
            call step_tile(problem, plan(k), u, next, position, span, extremes, record)
         end do
      else
         !$omp parallel do num_threads(threads) schedule(guided) reduction(max:extremes)
         do k = 1, size(plan)
            call step_tile(problem, plan(k), u, next, position, span, extremes, record)
         end do
      end if
      record%extremes(:, :steps) = extremes
   end subroutine take_block

   !> Cut each stretch into equal tiles.
   pure function tiling(problem, map, halo) result(plan)
      type(problem_t), intent(in) :: problem
      type(activity_t), intent(in) :: map
      integer, intent(in) :: halo
      type(tile_t), allocatable :: plan(:)
      integer :: pieces(size(map%stretches, 2)), s, k, total, first, length

      pieces = (map%stretches(2, :) - map%stretches(1, :))/(max_tile_sites - 2*halo) + 1
      allocate (plan(sum(pieces)))
      total = 0
      do s = 1, size(pieces)
         first = map%stretches(1, s)
         do k = pieces(s), 1, -1
            length = (map%stretches(2, s) - first + 1)/k
            total = total + 1
            plan(total) = tile_around(problem, first, first + length - 1, halo)
            first = first + length
         end do
      end do
   end function tiling

   subroutine step_tile(problem, tile, u, next, position, span, extremes, record)
      type(problem_t), intent(in) :: problem
      type(tile_t), intent(in) :: tile
      real(dp), intent(in) :: u(0:problem%sites - 1)
      real(dp), intent(inout) :: next(0:problem%sites - 1)
      real(dp), intent(in) :: position, span
      real(dp), intent(inout) :: extremes(:, :)
      type(block_t), intent(inout) :: record
      real(dp), target :: memory(max_cells + 8)
      real(dp), pointer, contiguous :: cells(:)
      real(dp) :: inflow(2, 2), jerks(max_cells), wildest(extremes_size)
      type(end_t) :: pair(2)
      integer :: probe_cells(size(problem%probes)), step, side, k

      cells => aligned(memory)
      call load(problem, tile, u, cells)
      pair = find_ends(problem, tile)
      probe_cells = owned_cell(tile, problem%sites, problem%probes)
      do step = 1, size(extremes, 2)
         if (problem%scheme%splits) then
            select type (lattice => problem%lattice)
            class is (flux_lattice_t)
               call splitting_step(problem, lattice, tile%rows, cells, pair, position + (step - 1)*span, span, inflow)
            end select
         else if (problem%lattice%watched) then
            call runge_kutta_step(problem, tile%rows, cells, pair, position + (step - 1)*span, span, inflow, jerks)
            call clear_spoiled(problem, tile, step, jerks, 0.0_dp)
            wildest = extremes_of(tile%rows, jerks, .false.)
            extremes(jerk, step) = max(extremes(jerk, step), wildest(depth), wildest(height))
         else
            call runge_kutta_step(problem, tile%rows, cells, pair, position + (step - 1)*span, span, inflow)
         end if
         call clear_spoiled(problem, tile, step, cells, (cells(cell_of(tile, tile%first))))
         extremes(:, step) = max(extremes(:, step), extremes_of(tile%rows, cells, problem%lattice%typed))
         do side = 1, 2
            if (pair(side)%owned) record%inflow(:, side, step) = inflow(:, side)
         end do
         do k = 1, size(probe_cells)
            if (probe_cells(k) > 0) record%probes(k, step) = cells(probe_cells(k))
         end do
      end do
      call store(tile, cells, problem%sites, next)
   end subroutine step_tile

   !> What the tile's edges have spoiled by this step, and what lies beyond an end, must stay out of the extremes.
   pure subroutine clear_spoiled(problem, tile, step, cells, level)
      type(problem_t), intent(in) :: problem
      type(tile_t), intent(in) :: tile
      integer, intent(in) :: step
      real(dp), intent(inout), contiguous :: cells(:)
      real(dp), intent(in) :: level
      integer :: spoiled

      spoiled = step*problem%scheme%stages
      call clear(tile, cells, 0, spoiled - 1, level)
      call clear(tile, cells, tile%width - spoiled, tile%width - 1, level)
      if (.not. has_ends(problem)) return
      call clear(tile, cells, 0, -1 - tile%start, level)
      call clear(tile, cells, problem%sites - tile%start, tile%width - 1, level)
   end subroutine clear_spoiled

   !> The cell of a site that the tile is responsible for, or else 0.
   elemental integer function owned_cell(tile, sites, site)
      type(tile_t), intent(in) :: tile
      integer, intent(in) :: sites, site
      integer :: unwrapped

      unwrapped = merge(site + sites, site, site < tile%first)
      owned_cell = 0
      if (unwrapped >= tile%first .and. unwrapped <= tile%last) owned_cell = cell_of(tile, unwrapped)
   end function owned_cell
end module blocks
