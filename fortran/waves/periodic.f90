!> Periodic traveling waves u_n = mean + a psi(k n - c k t), with psi = sum f_m cos(m theta), psi(0) - psi(pi) = 1.
!>
!> With F(mean + v) = t_0 + t_1 v + v^2 R(v) and s_m = sinc(m k), they solve
!>     (c - t_1 s_m) f_m - a s_m [psi^2 R(a psi)]_m = 0,     m >= 1,
!> which stays regular as a -> 0. The mean f_0 is zero, so x(0) holds c. Equation m = 1 mostly fixes c and
!> the normalisation fixes f_1, so they stand in rows 0 and 1, where a diagonal preconditioner can serve.
module periodic
   use constants, only: dp, pi, converged, unresolved
   use cosines, only: cosine_grid_t, cosine_grid, to_values, to_coefficients, is_resolved, power_of_two
   use krylov, only: system_t, effort_t, newton, gmres
   use nonlinearity, only: nonlinearity_t, remainders
   implicit none
   private
   public :: solve_periodic, periodic_tangents

   type, extends(system_t) :: periodic_t
      type(cosine_grid_t) :: grid
      real(dp) :: a, k, linear          !! linear is t_1
      real(dp) :: speed_scale           !! the size of F' over the wave
      type(nonlinearity_t) :: flux
      real(dp), allocatable :: sinc(:)
      ! At the last residual:
      real(dp), allocatable :: x(:), psi(:), nonlinear(:), slope(:) !! the bracket's coefficients; its psi-derivative
   contains
      procedure :: residual, jacobian
   end type periodic_t

contains

   !> Start from x(0:modes-1), or from our own guess if modes is 0, and refine the grid up to size(x).
   subroutine solve_periodic(flux, a, k, x, modes, effort)
      type(nonlinearity_t), intent(in) :: flux !! the guess needs t_1, R(0) >= 0
      real(dp), intent(in) :: a, k
      real(dp), intent(inout) :: x(0:)
      integer, intent(inout) :: modes
      type(effort_t), intent(out) :: effort
      type(periodic_t) :: system
      logical :: cold

      cold = modes == 0
      if (cold) modes = power_of_two(12/min(k, pi - k))
      do while (modes <= size(x))
         system = periodic_system(flux, a, k, modes)
         if (cold) call guess(system, x(:modes - 1))
         cold = .false.
         call newton(system, x(:modes - 1), effort)
         if (effort%status /= converged .or. is_resolved(x(1:modes - 1), flux%tail)) return
         x(modes:min(2*modes, size(x)) - 1) = 0
         modes = 2*modes
      end do
      effort%status = unresolved
   end subroutine solve_periodic

   !> The derivatives of a solution x by the mean, the amplitude and the wavenumber.
   subroutine periodic_tangents(flux, a, k, x, slopes, misfit)
      type(nonlinearity_t), intent(in) :: flux
      real(dp), intent(in) :: a, k, x(0:)
      real(dp), intent(out) :: slopes(0:, :), misfit
      type(periodic_t) :: system
      real(dp) :: sources(0:size(x) - 1, 3), r(0:size(x)), s(0:size(x)), each
      integer :: j, m, steps

      system = periodic_system(flux, a, k, size(x))
      system%krylov_size = 300
      call system%residual(x, sources(:, 1), each)
      call remainders(flux, a*system%psi, r, s)
      sources(:, 1) = system%sinc*to_coefficients(system%grid, system%slope)
      sources(:, 2) = system%sinc*to_coefficients(system%grid, (s - r)*system%psi**2)
      sources(:, 3) = ([(cos(m*k), m=0, size(x) - 1)] - system%sinc)/k*(system%linear*x + a*system%nonlinear)
      sources(0, :) = sources(1, :)
      sources(1, :) = 0
      misfit = 0
      steps = 0
      do j = 1, 3
         call gmres(system, sources(:, j), 1e-13_dp, slopes(:, j), steps, each)
         if (.not. each <= misfit) misfit = each
      end do
   end subroutine periodic_tangents

   type(periodic_t) function periodic_system(flux, a, k, n) result(system)
      type(nonlinearity_t), intent(in) :: flux
      real(dp), intent(in) :: a, k
      integer, intent(in) :: n
      real(dp) :: r(3), s(3)
      integer :: j

      system%grid = cosine_grid(n)
      system%a = a
      system%k = k
      system%linear = flux%linear
      system%flux = flux
      allocate (system%psi(0:n), system%slope(0:n))
      allocate (system%sinc(0:n - 1), system%x(0:n - 1), system%nonlinear(0:n - 1), system%diagonal(0:n - 1))
      system%sinc(:) = [1.0_dp, (sin(j*k)/(j*k), j=1, n - 1)]
      call remainders(flux, [-a/2, 0.0_dp, a/2], r, s)
      system%speed_scale = abs(flux%linear)/2 + a*maxval(abs(r), mask=abs(r) <= huge(a))
   end function periodic_system

   subroutine residual(system, x, r, relative)
      class(periodic_t), intent(inout) :: system
      real(dp), intent(in) :: x(0:)
      real(dp), intent(out) :: r(0:), relative
      real(dp) :: lowest_speed

      call evaluate(system, x)
      r = (x(0) - system%linear*system%sinc)*x - system%a*system%sinc*system%nonlinear
      r(0:1) = [r(1), system%speed_scale*(sum(x(1::2)) - 0.5_dp)]
      relative = norm2(r)/(system%speed_scale*norm2(x(1:)))

      ! The equation linearised about the trough, where a steep wave spends most of its period
      lowest_speed = system%linear + system%a*minval(system%slope)
      system%diagonal(:) = max(abs(x(0) - system%sinc*lowest_speed), 1e-3_dp*abs(x(0)))
      system%diagonal(0:1) = [x(1), system%speed_scale]
   end subroutine residual

   subroutine evaluate(system, x)
      class(periodic_t), intent(inout) :: system
      real(dp), intent(in) :: x(0:)
      real(dp) :: factor(0:size(x))

      system%x(:) = x
      system%psi(:) = to_values(system%grid, [0.0_dp, x(1:)])
      call remainders(system%flux, system%a*system%psi, factor, system%slope)
      system%slope(:) = system%slope*system%psi
      system%nonlinear(:) = to_coefficients(system%grid, factor*system%psi**2)
   end subroutine evaluate

   subroutine jacobian(system, d, image)
      class(periodic_t), intent(in) :: system
      real(dp), intent(in) :: d(0:)
      real(dp), intent(out) :: image(0:)

      image = to_coefficients(system%grid, system%slope*to_values(system%grid, [0.0_dp, d(1:)]))
      image = (system%x(0) - system%linear*system%sinc)*d - system%a*system%sinc*image + d(0)*system%x
      image(0:1) = [image(1), system%speed_scale*sum(d(1::2))]
   end subroutine jacobian

   !> The first guess: a cosine for short waves. For long ones it is a cnoidal wave, f_m ~ m/sinh(m beta), whose first
   !> two equations agree on the speed, since from a cosine Newton's method can end on another branch.
   subroutine guess(system, x)
      type(periodic_t), intent(inout) :: system
      real(dp), intent(out) :: x(0:)
      real(dp) :: log_beta(2), middle, speeds(2), r(1), s(1)
      integer :: m, bisection

      x = 0
      x(0:1) = [system%linear*system%sinc(1), 0.5_dp]
      call remainders(system%flux, [0.0_dp], r, s)
      if (system%k >= 1.5_dp .or. r(1) == 0) return
      log_beta = log([system%k/10, 12.0_dp])
      do bisection = 1, 14
         middle = sum(log_beta)/2
         x(1:) = [(m/sinh(min(m*exp(middle), 100.0_dp)), m=1, size(x) - 1)]
         x(1:) = x(1:)/(2*sum(x(1::2)))
         call evaluate(system, x)
         speeds = system%sinc(1:2)*(system%linear + system%a*system%nonlinear(1:2)/x(1:2))
         log_beta(merge(1, 2, speeds(1) > speeds(2))) = middle
      end do
      x(0) = speeds(1)
   end subroutine guess
end module periodic
