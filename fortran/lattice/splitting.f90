!> One step of a symplectic parity splitting on a tile.
!>
!> Even sites are driven by odd sites alone, and the reverse. So advancing one parity with the other frozen
!> is exact, explicit and in place, and any composition of the two updates is symplectic.
module splitting
   use constants, only: dp, model_quadratic, model_volterra, boundary_driven
   use ends, only: end_t, signal, free_flow, substep_potential_flux
   use fluxes, only: flux, fill_flux, move_all
   use problems, only: problem_t
   use tiles, only: lanes, max_cells, join_lanes
   implicit none
   private
   public :: splitting_step

contains

   subroutine splitting_step(problem, rows, cells, pair, position, span, inflow)
      type(problem_t), intent(in) :: problem
      integer, intent(in) :: rows
      real(dp), intent(inout) :: cells(2*lanes*(rows + 2))
      type(end_t), intent(in) :: pair(2)
      real(dp), intent(in) :: position, span !! the step's start and length, in units of dt
      real(dp), intent(out) :: inflow(2, 2)  !! (quantity, side)
      real(dp) :: h, elapsed(0:1), before(2, 2)
      integer :: stage, parity, side

      inflow = 0
      elapsed = 0 ! each parity keeps its own time, which is what gives a driven end the method's order
      do stage = 1, problem%scheme%stages
         parity = 1 - mod(stage, 2)
         h = problem%scheme%weights(stage)*span*problem%dt
         elapsed(parity) = elapsed(parity) + problem%scheme%weights(stage)*span
         do side = 1, 2
            if (pair(side)%present) before(:, side) = cells([pair(side)%outer, pair(side)%inner])
         end do
         call advance_parity(problem, rows, cells, parity, h)
         do side = 1, 2
            if (pair(side)%present) call settle_end(pair(side), before(1, side), before(2, side), inflow(:, side))
         end do
      end do

   contains

      subroutine settle_end(edge, outer, inner, entered)
         type(end_t), intent(in) :: edge
         real(dp), intent(in) :: outer, inner !! the two sites before this stage
         real(dp), intent(inout) :: entered(2)
         real(dp) :: increment

         if (edge%parity /= parity) then
            increment = cells(edge%inner) - inner
            if (problem%model%kind == model_volterra) then
               increment = 0
               if (inner /= 0) increment = log(cells(edge%inner)/inner)
            end if
            entered = entered + edge%inward*h*[flux(problem%model, outer)/2, &
                                               substep_potential_flux(problem%model, outer, inner, increment)]
            return
         end if
         entered(1) = entered(1) + edge%inward*h*flux(problem%model, inner)/2
         if (problem%boundary == boundary_driven) then
            cells(edge%outer) = signal(problem, edge%side, position, elapsed(parity))
         else
            cells(edge%outer) = free_flow(problem%model, edge%inward, outer, flux(problem%model, inner), h)
         end if
      end subroutine settle_end
   end subroutine splitting_step

   subroutine advance_parity(problem, rows, cells, parity, h)
      type(problem_t), intent(in) :: problem
      integer, intent(in) :: rows, parity
      real(dp), intent(inout) :: cells(lanes, 0:rows + 1, 0:1)
      real(dp), intent(in) :: h
      real(dp) :: f(max_cells/2)

      call join_lanes(rows, cells, parity)
      ! An even site's left neighbour is one row up; an odd site's is in its own row.
      if (problem%model%kind == model_quadratic) then
         call quadratic_sweep(rows, cells(1, 1, parity), cells(1, parity, 1 - parity), h/2)
      else
         call fill_flux(problem%model, lanes*(rows + 1), cells(1, parity, 1 - parity), f)
         call move_all(problem%model, lanes*rows, cells(1, 1, parity), h/2, f, f(lanes + 1))
      end if
   end subroutine advance_parity

   !> The hot loop. Each square serves two sites from a register, which leaves two multiplications and two
   !> additions a site. Equal squares cancel exactly, so constant states and stationary shocks never move.
   subroutine quadratic_sweep(rows, u, driver, weight)
      integer, value :: rows
      real(dp), intent(inout) :: u(lanes, rows)
      real(dp), intent(in) :: driver(lanes, 0:rows)
      real(dp), value :: weight
      real(dp) :: outer(lanes), middle(lanes)
      integer :: row, lane

      outer = driver(:, 0)**2
      !GCC$ unroll 2
      do row = 1, rows, 2
         !$omp simd
         do lane = 1, lanes
            middle(lane) = driver(lane, row)**2
            u(lane, row) = u(lane, row) + weight*(outer(lane) - middle(lane))
            outer(lane) = driver(lane, row + 1)**2
            u(lane, row + 1) = u(lane, row + 1) + weight*(middle(lane) - outer(lane))
         end do
      end do
   end subroutine quadratic_sweep
end module splitting
