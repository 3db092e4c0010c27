!> The wave solver's C entry points. Keep them in step with kernels.pyf.in.
module wave_binding
   use, intrinsic :: iso_c_binding, only: c_int, c_double
   use krylov, only: effort_t
   use localised, only: solve_solitary, solve_train
   use nonlinearity, only: nonlinearity_of
   use two_component, only: two_component_t, solve_two_component, whitham_laws
   use periodic, only: solve_periodic, periodic_tangents
   implicit none
   private
   public :: lt_periodic, lt_tangents, lt_localised, lt_two_component, lt_whitham_laws

contains

   subroutine lt_periodic(flux, nt, amplitude, wavenumber, x, capacity, modes, stats) bind(c)
      integer(c_int), value :: nt, capacity, modes
      real(c_double), intent(in) :: flux(nt)
      real(c_double), value :: amplitude, wavenumber
      real(c_double), intent(inout) :: x(capacity)
      real(c_double), intent(out) :: stats(6)
      type(effort_t) :: effort

      call solve_periodic(nonlinearity_of(flux), amplitude, wavenumber, x, modes, effort)
      stats = summary(effort, modes, 0.0_c_double)
   end subroutine lt_periodic

   subroutine lt_tangents(flux, nt, amplitude, wavenumber, x, modes, slopes, misfit) bind(c)
      integer(c_int), value :: nt, modes
      real(c_double), intent(in) :: flux(nt), x(modes)
      real(c_double), value :: amplitude, wavenumber
      real(c_double), intent(out) :: slopes(modes, 3), misfit

      call periodic_tangents(nonlinearity_of(flux), amplitude, wavenumber, x, slopes, misfit)
   end subroutine lt_tangents

   subroutine lt_localised(flux, nt, speed, train, np, wavenumber, humps, x, capacity, stats) bind(c)
      integer(c_int), value :: nt, np, capacity
      integer(c_int), value :: humps !! 0 for a solitary wave
      real(c_double), intent(in) :: flux(nt), train(np)
      real(c_double), value :: speed, wavenumber
      real(c_double), intent(inout) :: x(capacity)
      real(c_double), intent(out) :: stats(6)
      type(effort_t) :: effort
      real(c_double) :: half_length
      integer :: modes

      if (humps == 0) then
         call solve_solitary(nonlinearity_of(flux), speed, x, modes, half_length, effort)
      else
         call solve_train(nonlinearity_of(flux), speed, train, wavenumber, humps, x, modes, half_length, effort)
      end if
      stats = summary(effort, modes, half_length)
   end subroutine lt_localised

   subroutine lt_two_component(even, ne, odd, no, amplitude, wavenumber, from_troughs, x, u, &
                               capacity, modes, stats) bind(c)
      integer(c_int), value :: ne, no, from_troughs, capacity, modes
      real(c_double), intent(in) :: even(ne), odd(no)
      real(c_double), value :: amplitude, wavenumber
      real(c_double), intent(inout) :: x(capacity), u(capacity)
      real(c_double), intent(out) :: stats(6)
      type(effort_t) :: effort

      call solve_two_component(problem_of(even, odd, amplitude, wavenumber, from_troughs), x, modes, u, effort)
      stats = summary(effort, modes, 0.0_c_double)
   end subroutine lt_two_component

   subroutine lt_whitham_laws(even, ne, odd, no, amplitude, wavenumber, from_troughs, x, modes, laws, misfit) bind(c)
      integer(c_int), value :: ne, no, from_troughs, modes
      real(c_double), intent(in) :: even(ne), odd(no), x(modes)
      real(c_double), value :: amplitude, wavenumber
      real(c_double), intent(out) :: laws(4, 4, 2), misfit

      call whitham_laws(problem_of(even, odd, amplitude, wavenumber, from_troughs), x, &
                        laws(:, :, 1), laws(:, :, 2), misfit)
   end subroutine lt_whitham_laws

   type(two_component_t) function problem_of(even, odd, amplitude, wavenumber, from_troughs) result(problem)
      real(c_double), intent(in) :: even(:), odd(:), amplitude, wavenumber
      integer(c_int), intent(in) :: from_troughs

      problem%even = nonlinearity_of(even)
      problem%odd = nonlinearity_of(odd)
      problem%a = amplitude
      problem%k = wavenumber
      problem%from_troughs = from_troughs /= 0
   end function problem_of

   pure function summary(effort, modes, half_length) result(stats)
      type(effort_t), intent(in) :: effort
      integer, intent(in) :: modes
      real(c_double), intent(in) :: half_length
      real(c_double) :: stats(6)

      stats = [real([effort%status, modes, effort%newton_steps, effort%krylov_steps], c_double), &
               effort%residual, half_length]
   end function summary
end module wave_binding
