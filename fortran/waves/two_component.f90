!> Periodic waves in which the two parities differ: those of chains, and of a lattice's binary states.
!>
!> The odd sites follow R(theta), with the flux P, and the even ones U(theta), with the flux G. With s_m = sinc(m k),
!>     c R_m = s_m [G(U)]_m,     c U_m = s_m [P(R)]_m,     m >= 1,
!> where k is in sites, and c is the speed over the lattice's mobility. The second gives U outright, so the unknowns
!> are as in periodic.f90: R = level + a psi, with psi(0) - psi(pi) = 1 and c in place of psi_0.
!> The two levels are the means; or else the values at theta = pi, which suits a row of solitons.
module two_component
   use constants, only: dp, converged, unresolved
   use cosines, only: cosine_grid_t, cosine_grid, to_values, to_coefficients, is_resolved
   use krylov, only: system_t, effort_t, newton, gmres
   use nonlinearity, only: nonlinearity_t, remainders
   implicit none
   private
   public :: two_component_t, solve_two_component, whitham_laws

   type :: two_component_t
      type(nonlinearity_t) :: even, odd !! each about its level
      real(dp) :: a, k
      logical :: from_troughs
   end type two_component_t

   !> The cosine series of R, U, P(R) and G(U), less their values on the levels, over a. Or a change in each.
   type :: series_t
      real(dp), allocatable :: r(:), u(:), p(:), g(:)
   end type series_t

   type, extends(system_t) :: equations_t
      type(two_component_t) :: problem
      type(cosine_grid_t) :: grid
      real(dp), allocatable :: sinc(:), sinc_slope(:), signs(:) !! s_m, ds_m/dk and (-1)^m
      ! At the last residual:
      real(dp) :: c
      type(series_t) :: wave
      real(dp), allocatable :: odd_slopes(:), even_slopes(:) !! P'(R) and G'(U) on the grid
   contains
      procedure :: residual, jacobian
   end type equations_t

   integer, parameter :: by_even = 1, by_odd = 2, by_amplitude = 3, by_wavenumber = 4

contains

   !> Start from x(0:modes-1), and refine the grid up to size(x). `even` receives the series of (U - level)/a.
   subroutine solve_two_component(problem, x, modes, even, effort)
      type(two_component_t), intent(in) :: problem
      real(dp), intent(inout) :: x(0:)
      integer, intent(inout) :: modes
      real(dp), intent(out) :: even(0:)
      type(effort_t), intent(out) :: effort
      type(equations_t) :: system
      real(dp), allocatable :: r(:)
      real(dp) :: relative

      do while (modes <= size(x))
         system = equations_for(problem, modes)
         call newton(system, x(:modes - 1), effort)
         if (effort%status /= converged) return
         if (is_resolved(x(1:modes - 1), max(problem%even%tail, problem%odd%tail))) then
            allocate (r(modes))
            call system%residual(x(:modes - 1), r, relative) ! Newton's last one may have been of a step not taken
            even(:modes - 1) = system%wave%u
            return
         end if
         x(modes:min(2*modes, size(x)) - 1) = 0
         modes = 2*modes
      end do
      effort%status = unresolved
   end subroutine solve_two_component

   !> Whitham's four laws, as densities q_t + fluxes q_x = 0 for q = (even level, odd level, a, k), at a mobility of 1.
   !> They conserve the two means, the energy and the waves. The third is taken less the part that the first two
   !> account for, and over a, so that it keeps its rank as the wave fades.
   subroutine whitham_laws(problem, x, densities, fluxes, misfit)
      type(two_component_t), intent(in) :: problem
      real(dp), intent(in) :: x(0:)
      real(dp), intent(out) :: densities(4, 4), fluxes(4, 4), misfit !! (law, parameter)
      type(equations_t) :: system
      type(series_t) :: d
      real(dp) :: source(0:size(x) - 1), dx(0:size(x) - 1), dq(4), cosine(size(x) - 1), sine(size(x) - 1), each
      integer :: j, m, steps

      system = equations_for(problem, size(x))
      system%krylov_size = 300
      call system%residual(x, source, each)
      cosine = [(cos(m*problem%k), m=1, size(x) - 1)]
      sine = [(m*sin(m*problem%k), m=1, size(x) - 1)]
      misfit = 0
      steps = 0
      do j = 1, 4
         dq = merge(1, 0, [1, 2, 3, 4] == j)
         dx = 0
         call vary(system, dq, dx, d, source)
         call gmres(system, -source, 1e-13_dp, dx, steps, each)
         if (.not. each <= misfit) misfit = each
         call vary(system, dq, dx, d, source)
         associate (p => system%wave%p(1:), g => system%wave%g(1:), a => problem%a)
            densities(:, j) = [a*d%u(0), a*d%r(0), a*sum(p*d%r(1:) + g*d%u(1:))/2, dq(by_wavenumber)]
            fluxes(:, j) = [a*d%p(0), a*d%g(0), &
                            a*sum(cosine*(d%p(1:)*g + p*d%g(1:)) - sine*p*g*dq(by_wavenumber))/2, &
                            dx(0)*problem%k + system%c*dq(by_wavenumber)]
         end associate
      end do
   end subroutine whitham_laws

   type(equations_t) function equations_for(problem, n) result(system)
      type(two_component_t), intent(in) :: problem
      integer, intent(in) :: n
      integer :: m

      system%problem = problem
      system%grid = cosine_grid(n)
      system%krylov_size = 160
      allocate (system%sinc(0:n - 1), system%sinc_slope(0:n - 1), system%signs(0:n - 1), system%diagonal(0:n - 1))
      allocate (system%wave%r(0:n - 1), system%wave%u(0:n - 1), system%wave%p(0:n - 1), system%wave%g(0:n - 1))
      allocate (system%odd_slopes(0:n), system%even_slopes(0:n))
      system%sinc(:) = [1.0_dp, (sin(m*problem%k)/(m*problem%k), m=1, n - 1)]
      system%sinc_slope(:) = ([(cos(m*problem%k), m=0, n - 1)] - system%sinc)/problem%k
      system%signs(:) = [(1 - 2*mod(m, 2), m=0, n - 1)]
   end function equations_for

   !> A series with its constant term set so that its mean, or its trough, is at `level`.
   pure function pinned(system, series, level) result(whole)
      type(equations_t), intent(in) :: system
      real(dp), intent(in) :: series(0:), level
      real(dp) :: whole(0:size(series) - 1)

      whole = series
      whole(0) = level
      if (system%problem%from_troughs) whole(0) = level - sum(system%signs(1:)*series(1:))
   end function pinned

   subroutine residual(system, x, r, relative)
      class(equations_t), intent(inout) :: system
      real(dp), intent(in) :: x(0:)
      real(dp), intent(out) :: r(0:), relative
      real(dp) :: softest

      system%c = x(0)
      associate (wave => system%wave, c => x(0))
         wave%r(:) = pinned(system, x, 0.0_dp)
         call take_flux_of(system%grid, system%problem%odd, system%problem%a, wave%r, wave%p, system%odd_slopes)
         wave%u(:) = pinned(system, system%sinc*wave%p/c, 0.0_dp)
         call take_flux_of(system%grid, system%problem%even, system%problem%a, wave%u, wave%g, system%even_slopes)
         r = c*wave%r - system%sinc*wave%g
         r(0:1) = [r(1), abs(c)*(sum(x(1::2)) - 0.5_dp)]
         relative = norm2(r)/(abs(c)*norm2(x(1:)))

         ! The equation linearised where the wave is softest, as a steep one is for most of its period
         softest = max(minval(system%odd_slopes*system%even_slopes), 0.0_dp)
         system%diagonal(:) = c*max(abs(1 - system%sinc**2*softest/c**2), 1e-6_dp)
         system%diagonal(0:1) = [2*x(1), abs(c)]
      end associate
   end subroutine residual

   subroutine take_flux_of(grid, flux, a, series, of_flux, slopes)
      type(cosine_grid_t), intent(in) :: grid
      type(nonlinearity_t), intent(in) :: flux
      real(dp), intent(in) :: a, series(:)
      real(dp), intent(out) :: of_flux(:), slopes(:)
      real(dp) :: values(size(slopes)), factor(size(slopes))

      of_flux = flux%linear*series
      slopes = flux%linear
      if (is_linear(flux)) return
      values = to_values(grid, series)
      call remainders(flux, a*values, factor, slopes)
      slopes = flux%linear + a*values*slopes
      of_flux = of_flux + a*to_coefficients(grid, factor*values**2)
   end subroutine take_flux_of

   pure logical function is_linear(flux)
      type(nonlinearity_t), intent(in) :: flux

      is_linear = size(flux%terms) > 0 .and. all(flux%terms == 0)
   end function is_linear

   subroutine jacobian(system, d, image)
      class(equations_t), intent(in) :: system
      real(dp), intent(in) :: d(0:)
      real(dp), intent(out) :: image(0:)
      type(series_t) :: changes

      call vary(system, [0.0_dp, 0.0_dp, 0.0_dp, 0.0_dp], d, changes, image)
   end subroutine jacobian

   !> What changes dq in the parameters and dx in the unknowns do to the series, and to the residual.
   subroutine vary(system, dq, dx, d, image)
      type(equations_t), intent(in) :: system
      real(dp), intent(in) :: dq(4), dx(0:)
      type(series_t), intent(out) :: d
      real(dp), intent(out) :: image(0:)
      integer :: last

      last = size(dx) - 1
      allocate (d%r(0:last), d%u(0:last), d%p(0:last), d%g(0:last))
      associate (wave => system%wave, a => system%problem%a, c => system%c, ds => dq(by_wavenumber)*system%sinc_slope)
         d%r(:) = pinned(system, dx + wave%r*(dq(by_amplitude)/a), dq(by_odd)/a)
         d%p(:) = times_slopes(system%problem%odd, system%odd_slopes, d%r)
         d%u(:) = pinned(system, (system%sinc*d%p + ds*wave%p - dx(0)*wave%u)/c, dq(by_even)/a)
         d%g(:) = times_slopes(system%problem%even, system%even_slopes, d%u)
         image = dx(0)*wave%r + c*d%r - system%sinc*d%g - ds*wave%g
         image(0:1) = [image(1), abs(c)*sum(dx(1::2))]
      end associate

   contains

      function times_slopes(flux, slopes, series) result(product)
         type(nonlinearity_t), intent(in) :: flux
         real(dp), intent(in) :: slopes(:), series(:)
         real(dp) :: product(size(series))

         product = flux%linear*series
         if (is_linear(flux)) return
         product = product + to_coefficients(system%grid, (slopes - flux%linear)*to_values(system%grid, series))
      end function times_slopes
   end subroutine vary
end module two_component
