from .asymptotics.bbm import bbm_soliton, bbm_wave, fit_bbm_wave
from .asymptotics.binary_steps import binary_riemann
from .asymptotics.dsw_fitting import dsw_fitting
from .asymptotics.linear import airy_tail, dispersion, group_velocity, stationary_phase_tail
from .asymptotics.rarefactions import plateau_level, rarefaction, stationary_shock
from .asymptotics.weak_tdsw import weak_tdsw
from .asymptotics.weakly_nonlinear import binary_modulation, induced_mean, stokes_wave, weak_whitham
from .measurements.classification import classify
from .measurements.envelopes import measure_envelope
from .measurements.fans import measure_fan
from .measurements.fronts import measure_dsw, measure_tdsw
from .measurements.mesoscopic import mesoscopic_averages
from .measurements.modes import mode_energies
from .measurements.origin import measure_plateaus, measure_unsteady_shock
from .measurements.sampling import RunTooShortError
from .measurements.wavetrains import comoving_profile, measure_wavetrain, poincare_section
from .nonlinear.modulation import whitham
from .nonlinear.stability import floquet_spectrum, growth_rate
from .nonlinear.thresholds import blow_up_threshold, dsw_detachment
from .nonlinear.unsteady_shocks import jump_conditions, unsteady_shock
from .nonlinear.whitham_shocks import dsw_modulation, tdsw_front, tdsw_modulation
from .patterns.chains import critical_piston
from .patterns.steps import regime
from .regimes import Regime
from .reports.comparisons import compare
from .reports.predictions import predict
from .reports.report import Quantity, Report

__all__ = [
    "Quantity",
    "Regime",
    "Report",
    "RunTooShortError",
    "airy_tail",
    "bbm_soliton",
    "bbm_wave",
    "binary_modulation",
    "binary_riemann",
    "blow_up_threshold",
    "classify",
    "comoving_profile",
    "compare",
    "critical_piston",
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
    "mode_energies",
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
