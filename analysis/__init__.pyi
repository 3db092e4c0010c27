from .bbm import bbm_soliton, bbm_wave, fit_bbm_wave
from .classification import classify
from .comparisons import compare
from .dsw import dsw_fitting
from .fronts import measure_dsw, measure_tdsw
from .linear import airy_tail, dispersion, group_velocity, stationary_phase_tail
from .mesoscopic import mesoscopic_averages
from .modulation import whitham
from .origin import measure_fan, measure_plateaus, measure_unsteady_shock
from .predictions import predict
from .rarefactions import plateau_level, rarefaction, stationary_shock
from .regimes import Regime, regime
from .reports import Quantity, Report
from .sampling import RunTooShortError
from .stability import floquet_spectrum, growth_rate
from .tdsw import weak_tdsw
from .unsteady_shocks import jump_conditions, unsteady_shock
from .wavetrains import comoving_profile, measure_envelope, measure_wavetrain, poincare_section
from .weakly_nonlinear import binary_modulation, induced_mean, stokes_wave, weak_whitham
from .whitham_shocks import blow_up_threshold, dsw_detachment, dsw_modulation, tdsw_front, tdsw_modulation

__all__ = [
    "Quantity",
    "Regime",
    "Report",
    "RunTooShortError",
    "airy_tail",
    "bbm_soliton",
    "bbm_wave",
    "binary_modulation",
    "blow_up_threshold",
    "classify",
    "comoving_profile",
    "compare",
    "dispersion",
    "dsw_detachment",
    "dsw_fitting",
    "dsw_modulation",
    "fit_bbm_wave",
    "floquet_spectrum",
    "group_velocity",
    "growth_rate",
    "induced_mean",
    "jump_conditions",
    "measure_dsw",
    "measure_envelope",
    "measure_fan",
    "measure_plateaus",
    "measure_tdsw",
    "measure_unsteady_shock",
    "measure_wavetrain",
    "mesoscopic_averages",
    "plateau_level",
    "poincare_section",
    "predict",
    "rarefaction",
    "regime",
    "stationary_phase_tail",
    "stationary_shock",
    "stokes_wave",
    "tdsw_front",
    "tdsw_modulation",
    "unsteady_shock",
    "weak_tdsw",
    "weak_whitham",
    "whitham",
]
