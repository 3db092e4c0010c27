!> What a step leaves behind for the driver to judge. It is an array, so that pieces and threads combine by max.
module extrema
   implicit none
   private

   integer, parameter, public :: depth = 1     !! the largest -u
   integer, parameter, public :: height = 2    !! the largest u
   integer, parameter, public :: undefined = 3 !! 1 if a typed lattice has a value that is not finite
   integer, parameter, public :: jerk = 4      !! the step's error, by runge_kutta.f90 or collisions.f90
   integer, parameter, public :: leak = 5      !! 1 if the next step may move a site that was taken to rest
   integer, parameter, public :: extremes_size = 5
end module extrema
