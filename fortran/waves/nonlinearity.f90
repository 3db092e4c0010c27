!> The flux about a level b, less its linear part: F(b + v) = F(b) + t_1 v + v^2 R(v).
!>
!> The solvers need R, and S(v) = (F'(b + v) - t_1)/v, to full relative accuracy however small v is. So a polynomial
!> comes as its Taylor terms, and for any other flux they are integrals of F'' while v is small.
module nonlinearity
   use constants, only: dp
   use fluxes, only: flux_t, take_flux, polynomial
   use packing, only: take_number, take_part
   use programs, only: evaluate, value_of
   implicit none
   private
   public :: nonlinearity_t, nonlinearity_of, remainders

   type :: nonlinearity_t
      real(dp) :: level = 0
      real(dp) :: time = 1, height = 1  !! -1 where the solver's frame reverses them
      real(dp) :: tail = 0              !! how small the last Fourier modes must be
      real(dp) :: linear = 0            !! t_1
      real(dp), allocatable :: terms(:) !! t_2, t_3, ... of a polynomial; else none
      type(flux_t) :: whole             !! F itself, if it is no polynomial
   end type nonlinearity_t

contains

   !> Read what `flux_about` in kernels/newton.py has packed.
   type(nonlinearity_t) function nonlinearity_of(packed) result(flux)
      real(dp), intent(in) :: packed(:)
      integer :: at

      at = 1
      call take_number(packed, at, flux%level)
      call take_number(packed, at, flux%time)
      call take_number(packed, at, flux%height)
      call take_number(packed, at, flux%tail)
      call take_number(packed, at, flux%linear)
      call take_part(packed, at, flux%terms)
      if (size(flux%terms) == 0) call take_flux(packed, at, flux%whole)
   end function nonlinearity_of

   subroutine remainders(flux, v, r, s)
      type(nonlinearity_t), intent(in) :: flux
      real(dp), intent(in) :: v(:)
      real(dp), intent(out) :: r(size(v)), s(size(v))
      ! Gauss's rules of five and three points on (0, 1), which share the middle one
      real(dp), parameter :: nodes(7) = 0.5_dp + [0.0_dp, [-1, 1]*0.2692346550528416_dp, &
                                                  [-1, 1]*0.4530899229693320_dp, [-1, 1]*sqrt(0.15_dp)]
      real(dp), parameter :: fine(7) = [64/225.0_dp, [1, 1]*0.2393143352496832_dp, [1, 1]*0.1184634425280945_dp, &
                                        0.0_dp, 0.0_dp]
      real(dp), parameter :: coarse(7) = [8, 0, 0, 0, 0, 5, 5]/18.0_dp
      real(dp), allocatable :: w(:), u(:), f(:), slope(:), rule_error(:), magnitude(:)
      real(dp) :: f0, slope0
      integer :: j

      if (size(flux%terms) > 0) then
         call polynomial(flux%terms, size(v), v, r)
         call polynomial([((j + 1)*flux%terms(j), j=1, size(flux%terms))], size(v), v, s)
         return
      end if
      allocate (w, u, f, slope, rule_error, magnitude, mold=v)
      w(:) = flux%height*v
      r = 0
      s = 0
      rule_error(:) = 0
      magnitude(:) = 0
      do j = 1, size(nodes)
         u(:) = flux%level + nodes(j)*w
         call evaluate(flux%whole%curvature, size(v), u, u, u, f)
         r = r + fine(j)*(1 - nodes(j))*f
         s = s + fine(j)*f
         rule_error(:) = rule_error + (fine(j) - coarse(j))*f
         magnitude(:) = magnitude + fine(j)*abs(f)
      end do
      u(:) = flux%level + w
      call evaluate(flux%whole%values, size(v), u, u, u, f)
      call evaluate(flux%whole%slope, size(v), u, u, u, slope)
      f0 = value_of(flux%whole%values, flux%level, 0.0_dp, 0.0_dp)
      slope0 = value_of(flux%whole%slope, flux%level, 0.0_dp, 0.0_dp)
      ! A corner just inside the interval's end escapes both rules, but not the plain difference.
      where (.not. (abs(rule_error) <= 1e-10_dp*magnitude .and. &
                    abs(s*w - (slope - slope0)) <= 1e-9_dp*(abs(slope0) + abs(s*w))))
         r = ((f - f0) - slope0*w)/(w*w + tiny(1.0_dp))
         s = (slope - slope0)/merge(w, 1.0_dp, w /= 0)
      end where
      r = flux%time*flux%height*r
      s = flux%time*flux%height*s
   end subroutine remainders
end module nonlinearity
