!> A block of equal steps over the whole lattice, piece by piece.
!>
!> Each piece takes all the steps while it is in cache, and its own sites come out exactly as in a plain sweep. So the
!> result depends on neither the cuts nor the threads, and threads synchronise only once a block.
module blocks
   use activity, only: activity_t, active_sites, reach
   use alignment, only: aligned
   use constants, only: dp
   use ends, only: end_t, find_ends
   use extrema, only: depth, height, jerk, leak, extremes_size
   use flux_lattices, only: flux_lattice_t
   use layouts, only: extremes_of
   use pieces, only: piece_t, shares_of, cut_steps, cut_up, owned_cell
   use problems, only: problem_t, most_steps
   use rims, only: rim_t, rim_of, mend, erase, is_leaking
   use runge_kutta, only: runge_kutta_step
   use split_ends, only: start_trace, traced_inflow
   use splitting, only: splitting_step
   use transfers, only: load, store
   implicit none
   private
   public :: block_t, new_block, take_block, longest_block, peak_of

   !> What each step of a block left behind.
   type :: block_t
      real(dp), allocatable :: extremes(:, :)  !! (extreme, step), as in extrema.f90
      real(dp), allocatable :: inflow(:, :, :) !! (quantity, step, side)
      real(dp), allocatable :: probes(:, :)    !! (probe, step)
   end type block_t

contains

   pure type(block_t) function new_block(problem) result(record)
      type(problem_t), intent(in) :: problem

      allocate (record%extremes(extremes_size, most_steps), record%inflow(2, most_steps, 2))
      allocate (record%probes(size(problem%probes), most_steps))
   end function new_block

   !> The steps that a block should take.
   pure integer function longest_block(problem, map)
      type(problem_t), intent(in) :: problem
      type(activity_t), intent(in) :: map
      real(dp) :: front_speed ! in sites a step; a guess, since a leak is noticed

      longest_block = min(most_steps, cut_steps(problem, map))
      if (active_sites(map) == problem%sites) return
      front_speed = max(2*problem%dt*problem%frequency, 1e-3_dp)
      longest_block = min(longest_block, max(2, int((reach - problem%scheme%stages)/front_speed)))
   end function longest_block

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
      type(piece_t), allocatable :: plan(:)
      real(dp) :: extremes(extremes_size, steps)
      integer :: k, threads, shares, share

      call shares_of(problem, map, threads, shares)
      plan = cut_up(problem, map, shares, steps)
      record%inflow(:, :steps, :) = 0
      extremes = 0
      do k = 1, steps
         record%probes(:, k) = u(problem%probes)
         extremes(depth:height, k) = map%resting
      end do
      if (threads == 1) then ! a parallel region costs even with one thread, and a later fork would hang
         do k = 1, size(plan)
            call step_piece(problem, plan(k), u, next, position, span, extremes, record)
         end do
      else
         !$omp parallel do num_threads(threads) schedule(dynamic) reduction(max:extremes)
         do share = 1, shares
            do k = 1, size(plan)
               if (plan(k)%share == share) call step_piece(problem, plan(k), u, next, position, span, extremes, record)
            end do
         end do
      end if
      record%extremes(:, :steps) = extremes
   end subroutine take_block

   subroutine step_piece(problem, piece, u, next, position, span, extremes, record)
      type(problem_t), intent(in), target :: problem
      type(piece_t), intent(in) :: piece
      real(dp), intent(in) :: u(0:problem%sites - 1)
      real(dp), intent(inout) :: next(0:problem%sites - 1)
      real(dp), intent(in) :: position, span
      real(dp), intent(inout), contiguous :: extremes(:, :)
      type(block_t), intent(inout) :: record
      class(flux_lattice_t), pointer :: splittable
      real(dp), allocatable, target :: memory(:), jerks(:)
      real(dp), pointer, contiguous :: cells(:)
      real(dp) :: found(extremes_size), lengths(problem%scheme%stages)
      type(end_t) :: edges(2)
      type(rim_t) :: rim(2)
      integer :: probe_cells(size(problem%probes)), steps, step, side, k

      steps = size(extremes, 2)
      allocate (memory(piece%layout%size + 8))
      if (problem%lattice%measures_error) allocate (jerks(piece%layout%size))
      cells => aligned(memory)
      call load(problem, piece, u, cells)
      edges = find_ends(problem, piece)
      probe_cells = owned_cell(piece, problem%sites, problem%probes)
      lengths = problem%scheme%weights(:size(lengths))*span*problem%dt
      splittable => null()
      select type (lattice => problem%lattice)
      class is (flux_lattice_t)
         if (problem%scheme%splits) splittable => lattice
      end select
      do side = 1, 2
         rim(side) = rim_of(piece, side)
         if (.not. (edges(side)%present .and. associated(splittable))) cycle
         call start_trace(problem, edges(side), position, span, steps)
      end do

      do step = 1, steps
         if (associated(splittable)) then
            call splitting_step(splittable, piece%layout, lengths, edges, cells)
         else
            call unsplit_step()
         end if
         do side = 1, 2
            if (size(rim(side)%cells) > 2) call mend(rim(side), step, cells)
            if (rim(side)%side%rests) then
               if (is_leaking(rim(side), cells)) extremes(leak, step) = 1
            end if
         end do
         found = extremes_of(piece%layout, cells, merge(1, 0, problem%lattice%is_chain), problem%lattice%typed)
         extremes(:extremes_size, step) = max(extremes(:extremes_size, step), found)
         do k = 1, size(probe_cells)
            if (probe_cells(k) > 0) record%probes(k, step) = cells(probe_cells(k))
         end do
      end do

      do side = 1, 2
         if (.not. (edges(side)%owned .and. associated(splittable))) cycle
         record%inflow(:, :steps, side) = traced_inflow(problem, splittable, edges(side), span, steps)
      end do
      call store(piece, cells, problem%sites, next)

   contains

      subroutine unsplit_step()
         real(dp) :: inflow(2, 2), wildest(extremes_size)
         integer :: which

         if (problem%lattice%measures_error) then
            call runge_kutta_step(problem, piece%layout, cells, edges, position + (step - 1)*span, span, inflow, jerks)
            call erase(rim(1), step, jerks)
            call erase(rim(2), step, jerks)
            wildest = extremes_of(piece%layout, jerks, 0, .false.)
            extremes(jerk, step) = max(extremes(jerk, step), wildest(depth), wildest(height))
         else
            call runge_kutta_step(problem, piece%layout, cells, edges, position + (step - 1)*span, span, inflow)
         end if
         do which = 1, 2
            if (edges(which)%owned) record%inflow(:, step, which) = inflow(:, which)
         end do
      end subroutine unsplit_step
   end subroutine step_piece
end module blocks
