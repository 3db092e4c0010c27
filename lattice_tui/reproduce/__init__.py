"""The figures of Sprenger, Chong, Okyere, Herrmann, Kevrekidis and Hoefer, "Hydrodynamics of a Discrete
Conservation Law" (arXiv:2404.16750), recomputed from its captions and text.

Each recipe uses only the public API and matplotlib, and is meant to be read and copied.
"""

from . import (
    blow_up,
    classification,
    dispersive_shocks,
    non_uniqueness,
    rarefactions,
    traveling_shocks,
    unsteady_shocks,
)

# In the paper's order, so that a recipe's place is its figure's number.
RECIPES = {
    recipe.__name__.replace("_", "-"): recipe
    for recipe in (
        classification.classification,
        classification.volterra,
        rarefactions.rarefaction,
        rarefactions.rarefaction_tail,
        rarefactions.rarefaction_airy,
        dispersive_shocks.dsw,
        dispersive_shocks.dsw_speeds,
        dispersive_shocks.dsw_tails,
        dispersive_shocks.dsw_solitons,
        dispersive_shocks.dsw_ss_rw,
        traveling_shocks.tdsw,
        traveling_shocks.tdsw_bbm,
        traveling_shocks.tdsw_parameters,
        traveling_shocks.tdsw_envelopes,
        unsteady_shocks.us,
        unsteady_shocks.us_poincare,
        unsteady_shocks.us_bbm,
        unsteady_shocks.us_jumps,
        blow_up.before_blow_up,
        blow_up.comoving,
        blow_up.blow_up_zooms,
        blow_up.blow_up_times,
        non_uniqueness.hopf_family,
        non_uniqueness.lattice_family,
    )
}
