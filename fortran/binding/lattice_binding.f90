!> The integrator's C entry points. Keep them in step with kernels.pyf.in: nothing checks one against the other.
module lattice_binding
   use, intrinsic :: iso_c_binding, only: c_int, c_double
   use catalogue, only: unpack_lattice
   use driver, only: clock_t, tally_t, advance, look_ahead, monitor_row, monitor_size
   use flux_lattices, only: flux_lattice_t
   use fluxes, only: fill_flux
   use lattices, only: lattice_t
   use problems, only: problem_t, growth_t, signal_terms
   use schemes, only: scheme_of
   implicit none
   private
   public :: lt_advance, lt_look_ahead, lt_monitor_row, lt_flux

   !> `Setup` in kernels/codes.py. f2py passes no records, so each of these is an array of doubles there.
   type, bind(c) :: setup_t
      real(c_double) :: method, boundary, dt, threshold
      real(c_double) :: lowest, highest, frequency !! the range and the frequency that dt was chosen for
      real(c_double) :: first_parity, threads, signals_start
      type(growth_t) :: growth
   end type setup_t

   !> `Tally` in kernels/codes.py.
   type, bind(c) :: report_t
      real(c_double) :: status, samples, steps, swapped, work
   end type report_t

contains

   subroutine lt_advance(setup, c, nc, signals, ns, u, spare, n, clock, goal, budget, stride, &
                         probes, np, monitor, nm, series, nr, report) bind(c)
      type(setup_t), intent(in) :: setup
      integer(c_int), value :: nc, ns, n, np, nm, nr
      integer(c_int), intent(in) :: probes(np)
      real(c_double), intent(in), target :: c(nc), signals(signal_terms, 2, ns)
      real(c_double), intent(inout) :: u(n), spare(n), monitor(monitor_size, nm), series(np + 1, nr)
      type(clock_t), intent(inout) :: clock
      real(c_double), value :: goal, budget, stride
      type(report_t), intent(out) :: report
      type(problem_t) :: problem
      type(tally_t) :: tally

      call pose(setup, c, signals, n, probes, problem)
      call advance(problem, u, spare, clock, goal, budget, stride, monitor, series, tally)
      report = report_t(tally%status, tally%samples, tally%steps, merge(1, 0, tally%swapped), tally%work)
   end subroutine lt_advance

   subroutine lt_look_ahead(setup, c, nc, signals, ns, u, spare, n, clock, part) bind(c)
      type(setup_t), intent(in) :: setup
      integer(c_int), value :: nc, ns, n
      real(c_double), intent(in), target :: c(nc), signals(signal_terms, 2, ns), u(n)
      real(c_double), intent(inout) :: spare(n)
      type(clock_t), intent(inout) :: clock
      real(c_double), value :: part
      type(problem_t) :: problem

      call pose(setup, c, signals, n, [integer ::], problem)
      call look_ahead(problem, u, spare, clock, part)
   end subroutine lt_look_ahead

   subroutine lt_monitor_row(setup, c, nc, signals, ns, u, n, clock, row) bind(c)
      type(setup_t), intent(in) :: setup
      integer(c_int), value :: nc, ns, n
      real(c_double), intent(in), target :: c(nc), signals(signal_terms, 2, ns), u(n)
      type(clock_t), intent(in) :: clock
      real(c_double), intent(out) :: row(monitor_size)
      type(problem_t) :: problem

      call pose(setup, c, signals, n, [integer ::], problem)
      row = monitor_row(problem, u, clock)
   end subroutine lt_monitor_row

   !> F as the integrator sees it, for the tests of formulas.
   subroutine lt_flux(c, nc, u, n, f) bind(c)
      integer(c_int), value :: nc, n
      real(c_double), intent(in) :: c(nc), u(n)
      real(c_double), intent(out) :: f(n)
      class(lattice_t), allocatable :: lattice

      call unpack_lattice(c, lattice)
      select type (lattice)
      class is (flux_lattice_t)
         call fill_flux(lattice%fluxes(1), n, u, f)
      end select
   end subroutine lt_flux

   subroutine pose(setup, packed, signals, sites, probes, problem)
      type(setup_t), intent(in) :: setup
      real(c_double), intent(in) :: packed(:)
      real(c_double), intent(in), target, contiguous :: signals(:, :, :)
      integer, intent(in) :: sites, probes(:)
      type(problem_t), intent(out) :: problem

      call unpack_lattice(packed, problem%lattice)
      problem%scheme = scheme_of(nint(setup%method))
      problem%boundary = nint(setup%boundary)
      problem%first_parity = nint(setup%first_parity)
      problem%threads = nint(setup%threads)
      problem%dt = setup%dt
      problem%growth = setup%growth
      problem%threshold = setup%threshold
      problem%signals_start = setup%signals_start
      problem%sites = sites
      problem%frequency = problem%lattice%max_frequency(setup%lowest, setup%highest)
      ! Python may have found a steep stretch that the kernel's sample misses.
      if (setup%frequency > 2*problem%frequency) problem%frequency = setup%frequency
      problem%expected_range = [setup%lowest, setup%highest]
      problem%signals => signals
      allocate (problem%probes(size(probes)))
      problem%probes(:) = probes
   end subroutine pose
end module lattice_binding
