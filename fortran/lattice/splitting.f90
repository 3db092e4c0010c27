!> One step of a symplectic parity splitting on a piece of the lattice.
!>
!> Even sites are driven by odd sites alone, and the reverse. So advancing one parity with the other frozen
!> is exact, explicit and in place, and any composition of the two updates is symplectic.
module splitting
   use constants, only: dp, lanes
   use ends, only: end_t
   use flux_lattices, only: flux_lattice_t
   use layouts, only: layout_t, join_all, join_above, join_below
   use shapes, only: shapeless, square, linear_and_cube, identity, contact, top_degree
   use split_ends, only: start_step, settle
   use sweeps, only: sweep_in_registers
   implicit none
   private
   public :: splitting_step

   integer, parameter :: band_rows = 160 ! 20 kB, which leaves a 32 kB cache room for the skew

contains

   subroutine splitting_step(lattice, layout, lengths, edges, cells)
      class(flux_lattice_t), intent(in) :: lattice
      type(layout_t), intent(in) :: layout
      real(dp), intent(in), contiguous :: lengths(:) !! of the stages, in time
      type(end_t), intent(inout) :: edges(2)
      real(dp), intent(inout) :: cells(layout%size)

      call start_step(edges(1), layout, cells)
      call start_step(edges(2), layout, cells)
      if (layout%top < 0) then
         call band_by_band(lattice, layout, lengths, edges, cells)
      else if (all(lattice%shapes == square)) then
         call stage_by_stage(square, lattice, layout, lengths, edges, cells)
      else if (all(lattice%shapes == linear_and_cube)) then
         call stage_by_stage(linear_and_cube, lattice, layout, lengths, edges, cells)
      else if (all(lattice%shapes == [identity, 2])) then ! the chains of Fermi, Pasta, Ulam and Tsingou
         call stage_by_stage(2, lattice, layout, lengths, edges, cells)
      else if (all(lattice%shapes == [identity, 3])) then
         call stage_by_stage(3, lattice, layout, lengths, edges, cells)
      else if (all(lattice%shapes == [identity, contact])) then
         call stage_by_stage(contact, lattice, layout, lengths, edges, cells)
      else
         call stage_by_stage(shapeless, lattice, layout, lengths, edges, cells)
      end if
   end subroutine splitting_step

   !> Step a piece that fits in the cache, joining the lanes anew for each stage.
   !> On a few sites a call costs more than a sweep, so the commonest fluxes get a copy of this with none.
   subroutine stage_by_stage(shape, lattice, layout, lengths, edges, cells)
      integer, value :: shape !! of the odd sites' flux; the compiler makes its copies for one constant only
      class(flux_lattice_t), intent(in) :: lattice
      type(layout_t), intent(in) :: layout
      real(dp), intent(in), contiguous :: lengths(:)
      type(end_t), intent(inout) :: edges(2)
      real(dp), intent(inout) :: cells(lanes, 0:layout%bottom, 0:1)
      real(dp) :: c(0:top_degree, 0:1), half
      integer :: stage, rows

      rows = layout%rows
      half = lattice%mobility(0)/2
      c(:, 0) = lattice%fluxes(lattice%own(0))%horner
      c(:, 1) = lattice%fluxes(lattice%own(1))%horner
      do stage = 1, size(lengths), 2
         call join_above(layout, cells(:, rows - 1, 1), cells(:, rows, 1), cells(:, 0, 1))
         if (shape == shapeless) then
            call lattice%sweep(0, rows, cells(1, 1, 0), cells(1, 0, 1), lengths(stage))
         else
            call sweep_in_registers(shape, c(:, 1), rows, cells(1, 1, 0), cells(1, 0, 1), half*lengths(stage))
         end if
         if (edges(1)%present) call settle(edges(1), lattice, stage, 0, lengths(stage), layout, cells)
         if (edges(2)%present) call settle(edges(2), lattice, stage, 0, lengths(stage), layout, cells)
         if (stage == size(lengths)) exit

         call join_below(layout, cells(:, 1, 0), cells(:, rows, 0), cells(:, rows + 1, 0))
         if (shape == shapeless) then
            call lattice%sweep(1, rows, cells(1, 1, 1), cells(1, 1, 0), lengths(stage + 1))
         else if (shape == square .or. shape == linear_and_cube) then
            call sweep_in_registers(shape, c(:, 0), rows, cells(1, 1, 1), cells(1, 1, 0), half*lengths(stage + 1))
         else ! a chain's
            call sweep_in_registers(identity, c(:, 0), rows, cells(1, 1, 1), cells(1, 1, 0), half*lengths(stage + 1))
         end if
         if (edges(1)%present) call settle(edges(1), lattice, stage + 1, 1, lengths(stage + 1), layout, cells)
         if (edges(2)%present) call settle(edges(2), lattice, stage + 1, 1, lengths(stage + 1), layout, cells)
      end do
   end subroutine stage_by_stage

   !> The skewed sweep: each band of rows takes all the stages while it is in the cache, each a site behind the one
   !> before. The ghost rows are deep enough for the whole step, and each stage leaves one more of their sites behind.
   subroutine band_by_band(lattice, layout, lengths, edges, cells)
      class(flux_lattice_t), intent(in) :: lattice
      type(layout_t), intent(in) :: layout
      real(dp), intent(in), contiguous :: lengths(:)
      type(end_t), intent(inout) :: edges(2)
      real(dp), intent(inout) :: cells(lanes, layout%top:layout%bottom, 0:1)
      real(dp) :: h
      integer :: stages, bands, band, stage, parity, start, finish, first, last

      stages = size(lengths)
      call join_all(layout, cells)
      bands = (layout%rows - 1)/band_rows + 1
      do band = 1, bands
         start = 1 + (band - 1)*layout%rows/bands
         finish = band*layout%rows/bands
         do stage = 1, stages
            parity = 1 - mod(stage, 2)
            h = lengths(stage)
            first = merge(1 - (stages + 1 - stage)/2, start - stage/2, band == 1)
            last = merge(layout%rows + (stages - stage)/2, finish - stage/2, band == bands)
            ! An even site's left neighbour is one row up; an odd site's is in its own row.
            call lattice%sweep(parity, last - first + 1, cells(1, first, parity), &
                               cells(1, first - 1 + parity, 1 - parity), h)
            if (band == 1 .and. edges(1)%present) call settle(edges(1), lattice, stage, parity, h, layout, cells)
            if (band == bands .and. edges(2)%present) call settle(edges(2), lattice, stage, parity, h, layout, cells)
         end do
      end do
   end subroutine band_by_band
end module splitting
