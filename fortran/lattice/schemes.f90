!> Coefficients of the time-stepping methods.
!>
!> The splittings of order 4 and 6 are S6 and S10 of Blanes and Moan, J. Comput. Appl. Math. 142 (2002).
!> `tuned6` is this project's own: of order 6, with its 11 free parameters fitted to the error on these lattices.
!> scripts/order-conditions checks it.
module schemes
   use constants, only: dp, method_split2, method_split4, method_split6, method_tuned6
   implicit none
   private
   public :: scheme_t, scheme_of

   integer, parameter, public :: most_stages = 41

   type :: scheme_t
      logical :: splits = .true.
      integer :: stages = 0                !! also the number of sites that a disturbance can travel in one step
      real(dp) :: weights(most_stages) = 0 !! of a splitting: even sites, odd sites, even sites, ...
      real(dp) :: stability_limit = 0      !! on dt times the highest frequency
   end type scheme_t

contains

   pure type(scheme_t) function scheme_of(method) result(scheme)
      integer, intent(in) :: method

      select case (method)
      case (method_split2)
         scheme = symmetric([real(dp) ::], 2.0_dp)
      case (method_split4)
         scheme = symmetric([0.0792036964311957_dp, 0.209515106613362_dp, 0.353172906049774_dp, &
                             -0.143851773179818_dp, -0.0420650803577195_dp], 3.1_dp)
      case (method_split6)
         scheme = symmetric([0.0502627644003922_dp, 0.148816447901042_dp, 0.413514300428344_dp, &
                             -0.132385865767784_dp, 0.0450798897943977_dp, 0.067307604692185_dp, &
                             -0.188054853819569_dp, 0.432666402578175_dp, 0.541960678450780_dp], 3.1_dp)
      case (method_tuned6)
         scheme = symmetric([0.0213151883144788_dp, 0.0554465641960540_dp, 0.0987506571096184_dp, &
                             -0.0218390552751906_dp, -0.0188300612283592_dp, 0.1054965525153497_dp, &
                             0.0750817752222534_dp, 0.1018003572647441_dp, -0.2898504599291602_dp, &
                             0.0004470368001502_dp, 0.2097396516433414_dp, -0.0140637586477200_dp, &
                             0.1691237223209255_dp, 0.0997994450761446_dp, 0.1226284050990140_dp, &
                             0.1066982770468255_dp, 0.1080542095729964_dp, 0.1630200306203301_dp, &
                             -0.0163248552829434_dp], 6.2_dp)
      case default
         scheme = scheme_t(splits=.false., stages=4, stability_limit=2.8_dp)
      end select
   end function scheme_of

   !> Complete the leading weights to a palindrome in which each parity's weights sum to one.
   pure type(scheme_t) function symmetric(leading, stability_limit) result(scheme)
      real(dp), intent(in) :: leading(:), stability_limit
      integer :: n

      n = size(leading)
      scheme%stages = 2*n + 3
      scheme%stability_limit = stability_limit
      scheme%weights(:n) = leading
      scheme%weights(n + 1) = 0.5_dp - sum(leading(n - 1:1:-2))
      scheme%weights(n + 2) = 1 - 2*sum(leading(n:1:-2))
      scheme%weights(n + 3:2*n + 3) = scheme%weights(n + 1:1:-1)
   end function symmetric
end module schemes
