!> Matrix-free Newton's method with right-preconditioned GMRES and backtracking, for any `system_t`.
module krylov
   use constants, only: dp, converged, no_descent, too_many_steps
   implicit none
   private
   public :: system_t, effort_t, newton, gmres

   type, abstract :: system_t
      real(dp), allocatable :: diagonal(:) !! the preconditioner, which `residual` keeps up to date
      integer :: krylov_size = 80
   contains
      procedure(residual_interface), deferred :: residual
      procedure(jacobian_interface), deferred :: jacobian
   end type system_t

   type :: effort_t
      integer :: status = converged
      integer :: newton_steps = 0
      integer :: krylov_steps = 0
      real(dp) :: residual = 0 !! relative to the size of the equation's terms
   end type effort_t

   abstract interface
      !> The residual at x and its relative size. Later calls of `jacobian` linearise about this x.
      subroutine residual_interface(system, x, r, relative)
         import :: system_t, dp
         implicit none
         class(system_t), intent(inout) :: system
         real(dp), intent(in) :: x(0:)
         real(dp), intent(out) :: r(0:), relative
      end subroutine residual_interface

      subroutine jacobian_interface(system, d, image)
         import :: system_t, dp
         implicit none
         class(system_t), intent(in) :: system
         real(dp), intent(in) :: d(0:)
         real(dp), intent(out) :: image(0:)
      end subroutine jacobian_interface
   end interface

   real(dp), parameter :: tolerance = 1e-14_dp
   real(dp), parameter :: round_off_floor = 2e-13_dp ! accepted if no step can improve on it
   real(dp), parameter :: forcing = 1e-4_dp
   integer, parameter :: max_newton_steps = 40, max_halvings = 10

contains

   !> Solve the system from the guess x. Iteration counts add to those already in `effort`.
   subroutine newton(system, x, effort)
      class(system_t), intent(inout) :: system
      real(dp), intent(inout) :: x(:)
      type(effort_t), intent(inout) :: effort
      real(dp), allocatable :: r(:), step(:)
      real(dp) :: before, misfit, relative
      integer :: iteration, halving

      allocate (r, step, mold=x)
      call system%residual(x, r, effort%residual)
      effort%status = converged
      do iteration = 1, max_newton_steps
         if (effort%residual <= tolerance) return
         before = norm(r)
         call gmres(system, -r, forcing, step, effort%krylov_steps, misfit)
         do halving = 0, max_halvings
            call system%residual(x + step, r, relative)
            if (norm(r) < before*(1 - scale(0.01_dp, -halving))) exit
            if (effort%residual <= round_off_floor) return
            step = step/2
         end do
         if (halving > max_halvings) then
            effort%status = no_descent
            return
         end if
         x = x + step
         effort%residual = relative
         effort%newton_steps = effort%newton_steps + 1
      end do
      if (.not. effort%residual <= round_off_floor) effort%status = too_many_steps
   end subroutine newton

   !> Solve J x = b, unrestarted. `misfit` is the relative residual reached, and `steps` counts on.
   subroutine gmres(system, b, goal, x, steps, misfit)
      class(system_t), intent(in) :: system
      real(dp), intent(in) :: b(:), goal
      real(dp), intent(out) :: x(:), misfit
      integer, intent(inout) :: steps
      real(dp), allocatable :: basis(:, :), h(:, :)
      real(dp), dimension(system%krylov_size + 1) :: cosine, sine, g
      real(dp) :: length
      integer :: i, j, most

      x = 0
      misfit = 0
      if (norm(b) == 0) return
      most = min(system%krylov_size, size(b))
      allocate (basis(size(b), most + 1), h(most + 1, most))
      g(1) = norm(b)
      basis(:, 1) = b/g(1)
      do j = 1, most
         call system%jacobian(basis(:, j)/system%diagonal, basis(:, j + 1))
         do i = 1, j
            h(i, j) = dot(basis(:, i), basis(:, j + 1))
            basis(:, j + 1) = basis(:, j + 1) - h(i, j)*basis(:, i)
         end do
         length = sqrt(dot(basis(:, j + 1), basis(:, j + 1)))
         do i = 1, j - 1 ! Givens rotations keep h triangular
            h(i:i + 1, j) = [cosine(i)*h(i, j) + sine(i)*h(i + 1, j), cosine(i)*h(i + 1, j) - sine(i)*h(i, j)]
         end do
         cosine(j) = h(j, j)/hypot(h(j, j), length)
         sine(j) = length/hypot(h(j, j), length)
         h(j, j) = hypot(h(j, j), length)
         g(j:j + 1) = [cosine(j), -sine(j)]*g(j)
         misfit = abs(g(j + 1))/norm(b)
         if (.not. misfit > goal .or. j == most) exit
         basis(:, j + 1) = basis(:, j + 1)/length
      end do
      steps = steps + j
      do i = j, 1, -1
         g(i) = (g(i) - sum(h(i, i + 1:j)*g(i + 1:j)))/h(i, i)
         x = x + g(i)*basis(:, i)
      end do
      x = x/system%diagonal
   end subroutine gmres

   !> The Euclidean norm. norm2 guards against overflow, at several times the cost, but these systems are scaled.
   pure real(dp) function norm(a)
      real(dp), intent(in) :: a(:)

      norm = sqrt(dot(a, a))
   end function norm

   !> The dot product in four running sums, which vectorise with no reordering. The length divides by four.
   pure real(dp) function dot(a, b)
      real(dp), intent(in), contiguous :: a(:), b(:)
      real(dp) :: partial(4)
      integer :: i

      partial = 0
      do i = 1, size(a), 4
         partial = partial + a(i:i + 3)*b(i:i + 3)
      end do
      dot = sum(partial)
   end function dot
end module krylov
