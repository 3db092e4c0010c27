!> What stays fixed while a lattice is stepped.
module problems
   use, intrinsic :: iso_c_binding, only: c_double
   use constants, only: dp, boundary_infinite, boundary_free, boundary_driven
   use lattices, only: lattice_t
   use schemes, only: scheme_t
   implicit none
   private
   public :: problem_t, growth_t, has_ends

   integer, parameter, public :: signal_terms = 8
   integer, parameter, public :: most_steps = 200 !! in a block

   !> `Growth` in kernels/growth.py, which says what each is.
   type, bind(c) :: growth_t
      real(c_double) :: centre, tall, singular, swing
   end type growth_t

   type :: problem_t
      class(lattice_t), allocatable :: lattice
      type(scheme_t) :: scheme
      integer :: sites = 0                    !! the state is u(0:sites-1)
      integer :: first_parity = 0             !! of the lattice index of u(0)
      integer :: boundary = boundary_infinite
      integer :: threads = 1
      real(dp) :: dt = 0                      !! the unrefined step, and the unit of the clock's position
      real(dp) :: pace = 1                    !! the frequency that dt was chosen for
      real(dp) :: levels(2) = 0               !! and the lowest and highest u
      real(dp) :: threshold = huge(1.0_dp)
      type(growth_t) :: growth
      integer, allocatable :: probes(:)       !! ascending indices into u
      !> (term, end, step): the driven ends, as a polynomial in the fraction of each unrefined step less 1/2
      real(dp), pointer, contiguous :: signals(:, :, :) => null()
      real(dp) :: signals_start = 0           !! the position at which the first of those steps starts
   end type problem_t

contains

   pure logical function has_ends(problem)
      type(problem_t), intent(in) :: problem

      has_ends = problem%boundary == boundary_free .or. problem%boundary == boundary_driven
   end function has_ends
end module problems
