!> The wave solver's C entry points. Keep them in step with kernels.pyf.in.
module wave_binding
   use, intrinsic :: iso_c_binding, only: c_int, c_double
   use krylov, only: effort_t
   use localised, only: solve_solitary, solve_train
   use nonlinearity, only: nonlinearity_of
   use periodic, only: solve_periodic, periodic_tangents
   implicit none
   private
   public :: lt_periodic, lt_tangents, lt_localised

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

   pure function summary(effort, modes, half_length) result(stats)
      type(effort_t), intent(in) :: effort
      integer, intent(in) :: modes
      real(c_double), intent(in) :: half_length
      real(c_double) :: stats(6)

      stats = [real([effort%status, modes, effort%newton_steps, effort%krylov_steps], c_double), &
               effort%residual, half_length]
   end function summary
end module wave_binding
