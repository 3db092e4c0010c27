!> What stays fixed while a lattice is stepped.
module problems
   use, intrinsic :: iso_c_binding, only: c_double
   use constants, only: dp, boundary_infinite, boundary_periodic, boundary_half_open
   use lattices, only: lattice_t
   use schemes, only: scheme_t
   implicit none
   private
   public :: problem_t, growth_t, has_end, is_open, is_monitored, monitored_range

   integer, parameter, public :: signal_terms = 8
   integer, parameter, public :: most_steps = 200 !! in a block

   !> What counts as growth. `Growth` in lattice/models/limits.py explains each part.
   type, bind(c) :: growth_t
      real(c_double) :: centre, tall, singular, swing, lower_wall, upper_wall, checked_speed
   end type growth_t

   type :: problem_t
      class(lattice_t), allocatable :: lattice
      type(scheme_t) :: scheme
      integer :: sites = 0                    !! the state is u(0:sites-1)
      integer :: first_parity = 0             !! of the lattice index of u(0)
      integer :: boundary = boundary_infinite
      integer :: threads = 1
      real(dp) :: dt = 0                !! the unrefined step, and the unit of the clock's position
      real(dp) :: frequency = 1         !! the frequency that dt was chosen for
      real(dp) :: expected_range(2) = 0 !! and the lowest and highest u
      real(dp) :: threshold = huge(1.0_dp)
      type(growth_t) :: growth
      integer, allocatable :: probes(:)       !! ascending indices into u
      !> (term, end, step): the driven ends, as a polynomial in the fraction of each unrefined step less 1/2
      real(dp), pointer, contiguous :: signals(:, :, :) => null()
      real(dp) :: signals_start = 0           !! the position at which the first of those steps starts
   end type problem_t

contains

   !> Whether the lattice goes on for ever on a side: 1 left, 2 right.
   elemental logical function is_open(problem, side)
      type(problem_t), intent(in) :: problem
      integer, intent(in) :: side

      is_open = problem%boundary == boundary_infinite .or. (problem%boundary == boundary_half_open .and. side == 2)
   end function is_open

   elemental logical function has_end(problem, side)
      type(problem_t), intent(in) :: problem
      integer, intent(in) :: side

      has_end = problem%boundary /= boundary_periodic .and. .not. is_open(problem, side)
   end function has_end

   !> Whether u(site) belongs to the monitored field, and so counts in the extremes.
   elemental logical function is_monitored(problem, site)
      type(problem_t), intent(in) :: problem
      integer, intent(in) :: site

      is_monitored = .not. problem%lattice%is_chain .or. mod(problem%first_parity + site, 2) == 1
   end function is_monitored

   !> The lowest and highest value of the monitored field.
   pure function monitored_range(problem, u) result(extent)
      type(problem_t), intent(in) :: problem
      real(dp), intent(in) :: u(0:problem%sites - 1)
      real(dp) :: extent(2)

      if (problem%lattice%is_chain) then
         extent = [minval(u(1 - problem%first_parity::2)), maxval(u(1 - problem%first_parity::2))]
      else
         extent = [minval(u), maxval(u)]
      end if
   end function monitored_range
end module problems
