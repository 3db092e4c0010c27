!> Consecutive sites, laid out for SIMD.
!>
!> Even and odd sites are stored apart, as cells(lane, row, parity). Each lane holds its own run of sites, one pair a
!> row, so a site's neighbours lie in the same lane and every load is aligned. Ghost rows above and below copy the lanes
!> on either side. The last lane joins the first, so the sites always form a ring.
!>
!> The pairs seldom divide evenly among the lanes. In a short lane the ghosts begin a row sooner.
module layouts
   use, intrinsic :: iso_fortran_env, only: int64
   use constants, only: dp, lanes
   use extrema, only: depth, height, undefined, extremes_size
   implicit none
   private
   public :: layout_t, layout_for, cell_of, deal, collect, join_all, join_above, join_below, put, extremes_of

   integer, parameter, public :: fewest_pairs = lanes + 1 !! so that the first row is not the last
   integer, parameter, public :: batch_rows = 60          !! dealt or collected at once
   integer, parameter :: page_rows = 64 ! in 4096 bytes

   type :: layout_t
      integer :: width             !! its number of sites
      integer :: rows
      integer :: top, bottom           !! the bounds of the rows, ghosts included
      integer :: size                  !! its number of cells
      integer :: long                  !! the number of lanes with a pair in every row; they come first
      integer(int64) :: is_long(lanes) !! all bits, or none
      integer :: before(lanes)         !! the pairs in all earlier lanes
   end type layout_t

contains

   pure type(layout_t) function layout_for(pairs, ghosts, padded) result(layout)
      integer, intent(in) :: pairs  !! at least `fewest_pairs`
      integer, intent(in) :: ghosts !! rows at each end
      !> A load stalls behind a store to the same place in another page. Padding keeps the parities half a page apart.
      logical, intent(in) :: padded
      integer :: lane, length

      layout%width = 2*pairs
      layout%rows = (pairs - 1)/lanes + 1
      length = layout%rows + 2*ghosts
      if (padded) length = length + modulo(page_rows/2 - length, page_rows)
      layout%top = 1 - ghosts
      layout%bottom = length - ghosts
      layout%size = 2*lanes*length
      layout%long = pairs - lanes*(layout%rows - 1)
      layout%is_long = [(merge(-1, 0, lane <= layout%long), lane=1, lanes)]
      layout%before = [(lane*(layout%rows - 1) + min(lane, layout%long), lane=0, lanes - 1)]
   end function layout_for

   !> Where a site lies in the cells, taken as a flat array. Sites are counted from 0.
   elemental integer function cell_of(layout, site)
      type(layout_t), intent(in) :: layout
      integer, intent(in) :: site
      integer :: lane, row

      lane = count(layout%before <= site/2)
      row = 1 + site/2 - layout%before(lane)
      cell_of = lane + lanes*(row - layout%top) + mod(site, 2)*(layout%size/2)
   end function cell_of

   !> Fill some rows of the cells from each lane's sites, given in their own order.
   pure subroutine deal(layout, first, count, lines, cells)
      type(layout_t), intent(in) :: layout
      integer, intent(in) :: first, count
      real(dp), intent(in) :: lines(0:1, batch_rows, lanes)
      real(dp), intent(inout) :: cells(lanes, layout%top:layout%bottom, 0:1)
      integer :: row, lane

      ! Two lanes at a time, the compiler turns this into loads, shuffles and stores of whole pairs.
      do lane = 1, lanes, 2
         !GCC$ novector
         do row = 1, count
            cells(lane:lane + 1, first + row - 1, 0) = lines(0, row, lane:lane + 1)
            cells(lane:lane + 1, first + row - 1, 1) = lines(1, row, lane:lane + 1)
         end do
      end do
   end subroutine deal

   pure subroutine collect(layout, first, count, cells, lines)
      type(layout_t), intent(in) :: layout
      integer, intent(in) :: first, count
      real(dp), intent(in) :: cells(lanes, layout%top:layout%bottom, 0:1)
      real(dp), intent(out) :: lines(0:1, batch_rows, lanes)
      integer :: row, lane

      !GCC$ novector
      do row = 1, count
         do lane = 1, lanes
            lines(:, row, lane) = cells(lane, first + row - 1, :)
         end do
      end do
   end subroutine collect

   pure subroutine join_all(layout, cells)
      type(layout_t), intent(in) :: layout
      real(dp), intent(inout) :: cells(lanes, layout%top:layout%bottom, 0:1)
      integer :: parity, k, last

      last = layout%rows
      do parity = 0, 1
         do k = 0, -layout%top
            call join_above(layout, cells(:, last - k - 1, parity), cells(:, last - k, parity), cells(:, -k, parity))
            call join_below(layout, cells(:, k + 1, parity), cells(:, last + k, parity), cells(:, last + k + 1, parity))
         end do
      end do
   end subroutine join_all

   !> Fill the ghost row above each lane from the end of the lane before.
   pure subroutine join_above(layout, last_but_one, last, ghost)
      type(layout_t), intent(in) :: layout
      real(dp), intent(in) :: last_but_one(lanes), last(lanes)
      real(dp), intent(out) :: ghost(lanes)
      real(dp) :: edge(lanes), long, short
      integer :: lane

      !$omp simd private(long, short)
      do lane = 1, lanes
         long = last(lane)
         short = last_but_one(lane)
         edge(lane) = merge(long, short, layout%is_long(lane) < 0)
      end do
      !GCC$ unroll 8
      do lane = 1, lanes
         ghost(lane) = edge(modulo(lane - 2, lanes) + 1)
      end do
   end subroutine join_above

   !> Fill the ghost row below each lane from the start of the lane after.
   pure subroutine join_below(layout, first, last, ghost)
      type(layout_t), intent(in) :: layout
      real(dp), intent(in) :: first(lanes)
      real(dp), intent(inout) :: last(lanes)
      real(dp), intent(out) :: ghost(lanes)
      integer :: lane

      !GCC$ unroll 8
      do lane = 1, lanes
         ghost(lane) = first(modulo(lane, lanes) + 1)
      end do
      !$omp simd
      do lane = 1, lanes
         last(lane) = chosen(last(lane), ghost(lane), layout%is_long(lane))
      end do
   end subroutine join_below

   !> Set the lanes of a row that a mask picks. The whole row is stored, since a load of it would wait for a part.
   subroutine put(level, mask, row)
      real(dp), value :: level
      integer(int64), intent(in) :: mask(lanes)
      real(dp), intent(inout) :: row(lanes)
      integer :: lane

      !$omp simd
      do lane = 1, lanes
         row(lane) = chosen(level, row(lane), mask(lane))
      end do
   end subroutine put

   !> A `merge` by a mask of bits. The intrinsic itself would become masked loads, which wait long for a recent store.
   elemental real(dp) function chosen(if_set, if_clear, mask)
      real(dp), intent(in) :: if_set, if_clear
      integer(int64), intent(in) :: mask

      chosen = transfer(merge_bits(transfer(if_set, mask), transfer(if_clear, mask), mask), if_set)
   end function chosen

   function extremes_of(layout, cells, first, wary) result(extremes)
      type(layout_t), intent(in) :: layout
      real(dp), intent(in) :: cells(lanes, layout%top:layout%bottom, 0:1)
      integer, value :: first !! the lowest parity that counts
      logical, value :: wary  !! only then does it look for NaN
      real(dp) :: extremes(extremes_size)
      real(dp), dimension(lanes) :: evens, odds, lows, highs, sums
      real(dp) :: even, odd, low, high, total
      integer :: row, lane

      evens = chosen(cells(:, layout%rows, first), cells(:, 1, first), layout%is_long)
      odds = chosen(cells(:, layout%rows, 1), cells(:, 1, 1), layout%is_long)
      lows = min(evens, odds)
      highs = max(evens, odds)
      sums = evens + odds
      do row = 1, layout%rows - 1
         !$omp simd private(even, odd)
         do lane = 1, lanes
            even = cells(lane, row, first)
            odd = cells(lane, row, 1)
            lows(lane) = min(lows(lane), min(even, odd))
            highs(lane) = max(highs(lane), max(even, odd))
         end do
      end do
      do row = 1, merge(layout%rows - 1, 0, wary)
         !$omp simd
         do lane = 1, lanes
            sums(lane) = sums(lane) + (cells(lane, row, 0) + cells(lane, row, 1))
         end do
      end do
      low = lows(1)
      high = highs(1)
      total = sums(1)
      do lane = 2, lanes
         low = min(low, lows(lane))
         high = max(high, highs(lane))
         total = total + sums(lane)
      end do
      extremes = 0
      extremes(depth:height) = [-low, high]
      if (abs(total) <= huge(total) .or. .not. wary) return ! min and max may drop a NaN, but a sum keeps it
      extremes(depth:height) = -huge(1.0_dp)
      extremes(undefined) = 1
   end function extremes_of
end module layouts
