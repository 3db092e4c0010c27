!> The integrator's C entry points. Keep them in step with kernels.pyf.in: nothing checks one against the other.
module lattice_binding
   use, intrinsic :: iso_c_binding, only: c_int, c_double
   use driver, only: clock_t, tally_t, advance, look_ahead, monitor_row, monitor_size
   use fluxes, only: model_of, fill_flux, pace_between
   use problems, only: problem_t, signal_terms
   use schemes, only: scheme_of
   implicit none
   private
   public :: lt_advance, lt_look_ahead, lt_monitor_row, lt_flux

contains

   subroutine lt_advance(codes, reals, c, nc, signals, ns, u, spare, n, clock, goal, budget, stride, &
                         probes, np, monitor, nm, series, nr, counts, work) bind(c)
      integer(c_int), value :: nc, ns, n, np, nm, nr
      integer(c_int), intent(in) :: codes(4), probes(np)
      real(c_double), intent(in) :: reals(6), c(nc), signals(signal_terms, 2, ns)
      real(c_double), intent(inout) :: u(n), spare(n), monitor(monitor_size, nm), series(np + 1, nr)
      type(clock_t), intent(inout) :: clock
      real(c_double), value :: goal, budget, stride
      integer(c_int), intent(out) :: counts(4) !! status, monitor rows, steps, 1 if the state is now in spare
      real(c_double), intent(out) :: work
      type(tally_t) :: tally

      call advance(problem_of(codes, reals, c, signals, n, probes), u, spare, clock, goal, budget, stride, &
                   monitor, series, tally)
      counts = [tally%status, tally%samples, tally%steps, merge(1, 0, tally%swapped)]
      work = tally%work
   end subroutine lt_advance

   subroutine lt_look_ahead(codes, reals, c, nc, signals, ns, u, spare, n, clock, part) bind(c)
      integer(c_int), value :: nc, ns, n
      integer(c_int), intent(in) :: codes(4)
      real(c_double), intent(in) :: reals(6), c(nc), signals(signal_terms, 2, ns), u(n)
      real(c_double), intent(inout) :: spare(n)
      type(clock_t), intent(inout) :: clock
      real(c_double), value :: part

      call look_ahead(problem_of(codes, reals, c, signals, n, [integer ::]), u, spare, clock, part)
   end subroutine lt_look_ahead

   subroutine lt_monitor_row(codes, reals, c, nc, signals, ns, u, n, clock, row) bind(c)
      integer(c_int), value :: nc, ns, n
      integer(c_int), intent(in) :: codes(4)
      real(c_double), intent(in) :: reals(6), c(nc), signals(signal_terms, 2, ns), u(n)
      type(clock_t), intent(in) :: clock
      real(c_double), intent(out) :: row(monitor_size)

      row = monitor_row(problem_of(codes, reals, c, signals, n, [integer ::]), u, clock)
   end subroutine lt_monitor_row

   !> F as the integrator sees it, for the tests of formulas.
   subroutine lt_flux(c, nc, u, n, f) bind(c)
      integer(c_int), value :: nc, n
      real(c_double), intent(in) :: c(nc), u(n)
      real(c_double), intent(out) :: f(n)

      call fill_flux(model_of(c), n, u, f)
   end subroutine lt_flux

   type(problem_t) function problem_of(codes, reals, c, signals, n, probes) result(problem)
      integer, intent(in) :: codes(4)        !! method, boundary, parity of the first site, threads
      real(c_double), intent(in) :: reals(6) !! dt, scale, threshold, where the signals start, and the data's two levels
      real(c_double), intent(in) :: c(:), signals(:, :, :)
      integer, intent(in) :: n, probes(:)

      problem%model = model_of(c)
      problem%scheme = scheme_of(codes(1))
      problem%boundary = codes(2)
      problem%first_parity = codes(3)
      problem%threads = codes(4)
      problem%dt = reals(1)
      problem%scale = reals(2)
      problem%threshold = reals(3)
      problem%signals_start = reals(4)
      problem%sites = n
      problem%pace = pace_between(problem%model, reals(5), reals(6))
      allocate (problem%signals, source=signals)
      allocate (problem%probes(size(probes)))
      problem%probes(:) = probes
   end function problem_of
end module lattice_binding
