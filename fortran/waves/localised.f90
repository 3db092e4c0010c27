!> Traveling waves that decay to a background, u_n = b + v(n - c t): solitary waves, and long flat trains whose
!> edges are the fronts of traveling DSWs.
!>
!> With F(b + v) = t_0 + t_1 v + v^2 R(v), v even on [-L, L) and S = sinc(m pi/L), they solve
!>     v_m - G_m [v^2 R(v)]_m = 0,     G = S/(c - t_1 S),
!> the identity plus a smoothing operator, which needs no further preconditioner. It takes c > 0.
module localised
   use constants, only: dp, pi, converged, unresolved, no_guess
   use cosines, only: cosine_grid_t, cosine_grid, to_values, to_coefficients, is_resolved, power_of_two
   use krylov, only: system_t, effort_t, newton
   use nonlinearity, only: nonlinearity_t, remainders
   implicit none
   private
   public :: solve_solitary, solve_train

   type, extends(system_t) :: localised_t
      type(cosine_grid_t) :: grid
      type(nonlinearity_t) :: flux
      real(dp), allocatable :: gain(:)  !! G
      real(dp), allocatable :: slope(:) !! the bracket's derivative by v, at the last residual
   contains
      procedure :: residual, jacobian
   end type localised_t

   real(dp), parameter :: decay_lengths = 36 ! exp(-36) is round-off

contains

   !> A wave of elevation, from the soliton of the long-wave (BBM) approximation.
   subroutine solve_solitary(flux, c, x, modes, half_length, effort)
      type(nonlinearity_t), intent(in) :: flux
      real(dp), intent(in) :: c
      real(dp), intent(out) :: x(0:)
      integer, intent(out) :: modes
      real(dp), intent(out) :: half_length
      type(effort_t), intent(out) :: effort
      real(dp) :: kappa, height, steepness
      integer :: j

      kappa = decay_rate(flux%linear, c)
      half_length = max(8.0_dp, decay_lengths/kappa + 2)
      modes = power_of_two(half_length/pi*merge(min(50.0_dp, 26*kappa), 50.0_dp, flux%linear > 0))
      height = long_wave_height(flux, c)
      steepness = sqrt(1.5_dp*(c - max(flux%linear, 0.0_dp))/c)
      effort%status = merge(unresolved, no_guess, height > 0)
      if (modes > size(x) .or. height <= 0) return
      call refine(flux, c, half_length, 80, &
                  [(height/cosh(min(steepness*half_length*j/modes, 100.0_dp))**2, j=0, modes)], x, modes, effort)
   end subroutine solve_solitary

   !> `humps` periods of a periodic wave each side of x = 0, joined to the background at both ends.
   subroutine solve_train(flux, c, train, k, humps, x, modes, half_length, effort)
      type(nonlinearity_t), intent(in) :: flux
      real(dp), intent(in) :: c
      real(dp), intent(in) :: train(0:), k !! the periodic wave less the background, as cosines of m k x
      integer, intent(in) :: humps
      real(dp), intent(out) :: x(0:)
      integer, intent(out) :: modes
      real(dp), intent(out) :: half_length
      type(effort_t), intent(out) :: effort
      real(dp), allocatable :: positions(:), values(:)
      real(dp) :: edge
      integer :: j

      edge = (2*humps + 0.6_dp)*pi/k + 0.35_dp
      half_length = edge + max(8.0_dp, decay_lengths/decay_rate(flux%linear, c) + 2)
      modes = power_of_two(12*half_length)
      effort%status = unresolved
      if (modes > size(x)) return
      positions = [(half_length*j/modes, j=0, modes)]
      allocate (values(modes + 1), source=0.0_dp)
      do j = 0, size(train) - 1
         values = values + train(j)*cos(j*k*positions)
      end do
      call refine(flux, c, half_length, 8*humps + 40, values*(1 - tanh(2*(positions - edge)))/2, x, modes, effort)
   end subroutine solve_train

   !> Solve from values on the first grid, doubling the modes until the spectrum has decayed.
   subroutine refine(flux, c, half_length, krylov_size, guess, x, modes, effort)
      type(nonlinearity_t), intent(in) :: flux
      real(dp), intent(in) :: c, half_length, guess(0:)
      integer, intent(in) :: krylov_size
      real(dp), intent(out) :: x(0:)
      integer, intent(inout) :: modes
      type(effort_t), intent(inout) :: effort
      type(localised_t) :: system
      real(dp), allocatable :: deficit(:)
      integer :: m

      x(:modes - 1) = to_coefficients(cosine_grid(modes), guess)
      ! Most of Newton's steps are as well taken on a quarter of the modes, which still hold the wave's shape.
      if (modes >= 256 .and. half_length/pi*8 <= modes/4) then
         x(modes/4:modes - 1) = 0
         modes = modes/4
      end if
      system%flux = flux
      system%krylov_size = krylov_size
      do while (modes <= size(x))
         system%grid = cosine_grid(modes)
         deficit = one_minus_sinc([(m*pi/half_length, m=0, modes - 1)])
         system%gain = (1 - deficit)/((c - flux%linear) + flux%linear*deficit)
         system%diagonal = spread(1.0_dp, 1, modes)
         system%slope = spread(0.0_dp, 1, modes + 1)
         call newton(system, x(:modes - 1), effort)
         if (effort%status /= converged .or. is_resolved(x(:modes - 1), flux%tail)) return
         x(modes:min(2*modes, size(x)) - 1) = 0
         modes = 2*modes
      end do
      effort%status = unresolved
   end subroutine refine

   subroutine residual(system, x, r, relative)
      class(localised_t), intent(inout) :: system
      real(dp), intent(in) :: x(0:)
      real(dp), intent(out) :: r(0:), relative
      real(dp), allocatable :: v(:), factor(:)

      allocate (v(size(x) + 1), factor(size(x) + 1))
      v(:) = to_values(system%grid, x)
      call remainders(system%flux, v, factor, system%slope)
      system%slope(:) = system%slope*v
      r = x - system%gain*to_coefficients(system%grid, factor*v**2)
      relative = sqrt(sum(r**2)/sum(x**2))
   end subroutine residual

   subroutine jacobian(system, d, image)
      class(localised_t), intent(in) :: system
      real(dp), intent(in) :: d(0:)
      real(dp), intent(out) :: image(0:)

      image = d - system%gain*to_coefficients(system%grid, system%slope*to_values(system%grid, d))
   end subroutine jacobian

   !> The real part of the slowest root of c z = t_1 sinh z. For t_1 < 0 it is complex: the tail oscillates.
   pure real(dp) function decay_rate(linear, c)
      real(dp), intent(in) :: linear, c
      real(dp), parameter :: first_minimum = 4.493409457909064_dp ! of sinc
      complex(dp) :: z
      real(dp) :: ratio
      integer :: iteration

      decay_rate = 10
      if (abs(linear) < 1e-4_dp*c) return
      ratio = c/linear
      if (linear > 0) then
         z = min(sqrt(6*(ratio - 1)), 2*log(2*ratio) + 1) ! above the root, from where Newton's method descends
      else
         z = cmplx(acosh(max(-ratio*sqrt(1 + first_minimum**2), 1 + 1e-12_dp)), first_minimum, dp)
      end if
      do iteration = 1, 50
         z = z - (sinh(z) - ratio*z)/(cosh(z) - ratio)
      end do
      decay_rate = max(abs(real(z, dp)), 1e-9_dp)
   end function decay_rate

   !> The least A > 0 at which (c - t_1) A^2/2 is the integral of v^2 R(v) from 0, or 0 if there is none.
   real(dp) function long_wave_height(flux, c) result(height)
      type(nonlinearity_t), intent(in) :: flux
      real(dp), intent(in) :: c
      real(dp) :: bracket(2)
      integer :: iteration

      height = 0
      bracket = 1e-40_dp
      do iteration = 1, 80 ! up to where the nonlinearity starts to matter, and then with care
         if (.not. abs(share(10*bracket(2))) < 0.2_dp) exit
         bracket = 10*bracket
      end do
      do iteration = 1, 200
         if (share(bracket(2)) >= 1) exit
         bracket = bracket(2)*[1.0_dp, 1.1_dp]
      end do
      if (iteration > 200) return
      do iteration = 1, 12
         height = sum(bracket)/2
         bracket(merge(1, 2, share(height) < 1)) = height
      end do

   contains

      !> The ratio of that integral to (c - t_1) A^2/2, by Gauss's rule of three points.
      real(dp) function share(trial)
         real(dp), intent(in) :: trial
         real(dp), parameter :: nodes(3) = 0.5_dp + [-1, 0, 1]*sqrt(0.15_dp), weights(3) = [5, 8, 5]/18.0_dp
         real(dp) :: r(3), s(3)

         call remainders(flux, trial*nodes, r, s)
         share = 2*trial*sum(weights*nodes**2*r)/(c - flux%linear)
      end function share
   end function long_wave_height

   !> 1 - sin(q)/q without cancellation, which would spoil the small denominators of low, wide waves.
   elemental real(dp) function one_minus_sinc(q)
      real(dp), intent(in) :: q
      integer :: j

      if (q > 1) then
         one_minus_sinc = 1 - sin(q)/q
      else
         one_minus_sinc = 0
         do j = 18, 2, -2
            one_minus_sinc = q**2/(j*(j + 1))*(1 - one_minus_sinc)
         end do
      end if
   end function one_minus_sinc
end module localised
