!> A stretch of lattice laid out for SIMD in the L1 cache.
!>
!> Even and odd sites are stored apart, as cells(lane, row, parity). Each lane holds its own run of
!> consecutive sites, one pair a row, so a site's neighbours lie in the same lane and every load is aligned.
!> Rows 0 and rows + 1 are ghosts that join each lane to the next.
module tiles
   use constants, only: dp, lanes, boundary_infinite, boundary_periodic
   use problems, only: problem_t
   implicit none
   private
   public :: tile_t, tile_around, cell_of, load, store, clear, join_lanes, extremes_of

   integer, parameter :: max_rows = 220 ! 28 kB, in a 32 kB cache
   integer, parameter, public :: max_tile_sites = 2*lanes*max_rows - 2
   integer, parameter, public :: max_cells = 2*lanes*(max_rows + 2)

   ! The extremes that a step leaves behind. They are an array so that threads can reduce them by max.
   integer, parameter, public :: depth = 1     !! the largest -u
   integer, parameter, public :: height = 2    !! the largest u
   integer, parameter, public :: undefined = 3 !! 1 if a value is NaN
   integer, parameter, public :: jerk = 4      !! the largest of runge_kutta.f90's measure of a step's error
   integer, parameter, public :: extremes_size = 4

   type :: tile_t
      integer :: first, last !! the indices into u that this tile is responsible for
      integer :: start       !! the index of its leftmost site, halo included; an even site of the lattice
      integer :: rows
      integer :: width       !! its number of sites
   end type tile_t

contains

   pure type(tile_t) function tile_around(problem, first, last, halo) result(tile)
      type(problem_t), intent(in) :: problem
      integer, intent(in) :: first, last, halo

      tile%first = first
      tile%last = last
      tile%start = first - halo - modulo(first - halo + problem%first_parity, 2)
      tile%rows = (last + halo - tile%start)/(2*lanes) + 1
      tile%width = 2*lanes*tile%rows
   end function tile_around

   !> Where u(site) lies in the cells, taken as a flat array.
   elemental integer function cell_of(tile, site)
      type(tile_t), intent(in) :: tile
      integer, intent(in) :: site
      integer :: pair

      pair = (site - tile%start)/2
      cell_of = 1 + pair/tile%rows + lanes*(1 + mod(pair, tile%rows) + (tile%rows + 2)*mod(site - tile%start, 2))
   end function cell_of

   pure subroutine load(problem, tile, u, cells)
      type(problem_t), intent(in) :: problem
      type(tile_t), intent(in) :: tile
      real(dp), intent(in) :: u(0:problem%sites - 1)
      real(dp), intent(out) :: cells(lanes, 0:tile%rows + 1, 0:1)
      real(dp) :: line(0:max_cells - 1)
      integer :: k, site, n, length

      n = problem%sites
      if (tile%start >= 0 .and. tile%start + tile%width <= n) then
         call deal(tile%rows, u(tile%start:), cells)
         return
      end if
      k = 0
      do while (k < tile%width)
         site = tile%start + k
         if (problem%boundary == boundary_periodic) site = modulo(site, n)
         length = 1
         if (site >= 0 .and. site < n) then
            length = min(n - site, tile%width - k)
            line(k:k + length - 1) = u(site:site + length - 1)
         else if (problem%boundary == boundary_infinite) then ! the background has period two
            line(k) = u(merge(modulo(site, 2), n - 2 + modulo(site - n, 2), site < 0))
         else
            line(k) = 0
         end if
         k = k + length
      end do
      call deal(tile%rows, line, cells)
   end subroutine load

   pure subroutine deal(rows, line, cells)
      integer, intent(in) :: rows
      real(dp), intent(in) :: line(0:1, rows, lanes)
      real(dp), intent(out) :: cells(lanes, 0:rows + 1, 0:1)
      integer :: row, lane

      ! Two lanes at a time, the compiler turns this into loads, shuffles and stores of whole pairs.
      do lane = 1, lanes, 2
         !GCC$ novector
         !GCC$ unroll 2
         do row = 1, rows
            cells(lane:lane + 1, row, 0) = line(0, row, lane:lane + 1)
            cells(lane:lane + 1, row, 1) = line(1, row, lane:lane + 1)
         end do
      end do
      cells(:, 0, :) = 0
      cells(:, rows + 1, :) = 0
   end subroutine deal

   !> Copy the tile's own sites back. On a ring they may run past the end of u and wrap.
   pure subroutine store(tile, cells, n, u)
      type(tile_t), intent(in) :: tile
      real(dp), intent(in) :: cells(lanes, 0:tile%rows + 1, 0:1)
      integer, intent(in) :: n
      real(dp), intent(inout) :: u(0:n - 1)
      integer :: lap, lane, origin, low, high, row

      do lap = 0, n, n
         do lane = 1, lanes
            origin = tile%start + 2*tile%rows*(lane - 1) - lap - 2 ! row r holds origin + 2r and its successor
            low = max(tile%first - lap, 0, origin + 2) - origin
            high = min(tile%last - lap, n - 1, origin + 2*tile%rows + 1) - origin
            if (low > high) cycle
            u(origin + low) = cells(lane, low/2, mod(low, 2))
            u(origin + high) = cells(lane, high/2, mod(high, 2))
            do row = (low + 1)/2, (high - 1)/2
               u(origin + 2*row) = cells(lane, row, 0)
               u(origin + 2*row + 1) = cells(lane, row, 1)
            end do
         end do
      end do
   end subroutine store

   !> Set the sites from `first` to `last`, counted from the tile's start, to a level.
   pure subroutine clear(tile, cells, first, last, level)
      type(tile_t), intent(in) :: tile
      real(dp), intent(inout) :: cells(lanes, 0:tile%rows + 1, 0:1)
      integer, intent(in) :: first, last
      real(dp), intent(in) :: level
      integer :: lane, low, high

      do lane = 1, lanes
         low = max(first - 2*tile%rows*(lane - 1), 0)
         high = min(last - 2*tile%rows*(lane - 1), 2*tile%rows - 1)
         if (low > high) cycle
         cells(lane, (low + 1)/2 + 1:high/2 + 1, 0) = level
         cells(lane, low/2 + 1:(high + 1)/2, 1) = level
      end do
   end subroutine clear

   !> Fill the ghost row that the sites of `parity` need from the other parity.
   pure subroutine join_lanes(rows, cells, parity)
      integer, intent(in) :: rows, parity
      real(dp), intent(inout) :: cells(lanes, 0:rows + 1, 0:1)
      integer :: lane

      do lane = 2, lanes
         if (parity == 0) then
            cells(lane, 0, 1) = cells(lane - 1, rows, 1)
         else
            cells(lane - 1, rows + 1, 0) = cells(lane, 1, 0)
         end if
      end do
   end subroutine join_lanes

   !> Only if it is `wary` does it look for NaN.
   function extremes_of(rows, cells, wary) result(extremes)
      integer, intent(in) :: rows
      real(dp), intent(in) :: cells(lanes, 0:rows + 1, 0:1)
      logical, intent(in) :: wary
      real(dp) :: extremes(extremes_size), lows(lanes), highs(lanes), zeros(lanes)
      integer :: row, lane

      lows = huge(1.0_dp)
      highs = -huge(1.0_dp)
      do row = 1, rows
         !$omp simd
         do lane = 1, lanes
            lows(lane) = min(lows(lane), min(cells(lane, row, 0), cells(lane, row, 1)))
            highs(lane) = max(highs(lane), max(cells(lane, row, 0), cells(lane, row, 1)))
         end do
      end do
      extremes = [-lows(1), highs(1), 0.0_dp, 0.0_dp]
      do lane = 2, lanes
         extremes(depth:height) = max(extremes(depth:height), [-lows(lane), highs(lane)])
      end do
      if (.not. wary) return
      zeros = 0
      do row = 1, rows
         !$omp simd
         do lane = 1, lanes
            zeros(lane) = zeros(lane) + 0*(cells(lane, row, 0) + cells(lane, row, 1))
         end do
      end do
      if (.not. all(zeros == 0)) extremes = [-huge(1.0_dp), -huge(1.0_dp), 1.0_dp, 0.0_dp]
   end function extremes_of
end module tiles
