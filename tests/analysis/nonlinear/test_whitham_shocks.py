"""The tables and the blow-up threshold were computed for this project by an independent prototype.

It follows the middle characteristic field by RK4 and shoots on the wavenumber; the threshold is by Hill's method.
"""

import numpy as np
import pytest
from pytest import approx

import lattice_tui as lt
from lattice_tui import analysis

# harmonic speed and wavenumber, soliton speed and amplitude
DSW_TABLE = {
    0.9: (1.601113, 0.642573, 1.931606, 0.195246),
    0.5: (0.114650, 1.513440, 1.626110, 0.895697),
    0.3: (-0.510176, 1.828735, 1.454137, 1.202281),
    0.1: (-1.029388, 2.111447, 1.266574, 1.477116),
}
# mean, amplitude, wavenumber, front speed, harmonic wavenumber
TDSW_TABLE = {
    -0.2: (0.8427512, 1.5729003, 1.7426980, 0.9375058, 2.48897),
    -0.5: (0.9170634, 1.3827359, 2.2842745, 0.5898952, 2.81537),
    -0.7: (0.9498567, 1.1298071, 2.6179281, 0.3556644, 2.99950),
}


def edges(dsw):
    return dsw.harmonic_speed, dsw.harmonic_wavenumber, dsw.soliton_speed, dsw.soliton_amplitude


@pytest.mark.parametrize("u_plus", DSW_TABLE)
def test_dsw_edges_match_the_table(u_plus):
    assert edges(analysis.dsw_modulation(1, u_plus)) == approx(DSW_TABLE[u_plus], abs=1e-5)


def test_the_dsw_interior_matches_the_table():
    wave = analysis.dsw_modulation(1, 0.5).at([0.5, 1, 1.5])
    assert wave.mean == approx([0.995293, 0.969100, 0.873888], abs=1e-5)
    assert wave.wavenumber == approx([1.382131, 1.187957, 0.865980], abs=1e-5)
    assert wave.lower == approx([0.872691, 0.704846, 0.536655], abs=1e-5)
    assert wave.upper == approx([1.119663, 1.256542, 1.372883], abs=1e-5)


def test_a_weak_dsw_has_the_limit_of_fitting():
    assert edges(analysis.dsw_modulation(1, 0.995)) == approx(edges(analysis.dsw_fitting(1, 0.995)), rel=2e-3)


@pytest.mark.parametrize("u_plus", [0.1, 0.3, 0.5, 0.7])
def test_the_measured_dsw_has_the_predicted_edges(step_run, u_plus):
    measured, predicted = (
        edges(analysis.measure_dsw(step_run(1, u_plus, 2000))),
        edges(analysis.dsw_modulation(1, u_plus)),
    )
    assert measured[2:] == approx(predicted[2:], rel=5e-4)
    assert measured[:2] == approx(predicted[:2], abs=0.01)


@pytest.mark.parametrize("step", [(1, 0.1), (1, 0.5), (-0.7, -1), (-0.5, 1), (-1, 0.4), (1, -0.2), (0.5, -1)])
@pytest.mark.slow
def test_envelopes_match_the_lattice(step_run, step):
    traveling = analysis.regime(*step) == "TDSW"
    shock = (analysis.tdsw_modulation if traveling else analysis.dsw_modulation)(*step)
    ends = 4000 * np.array([shock.harmonic_speed, shock.plateau_speed if traveling else shock.soliton_speed])
    window = np.sort(ends[0] + np.array([0.1, 0.9]) * (ends[1] - ends[0]))
    measured = analysis.measure_envelope(step_run(*step, 4000), window=window)
    lower, upper = shock.envelope((measured.n - 0.5) / 4000)
    assert max(np.abs(lower - measured.lower).max(), np.abs(upper - measured.upper).max()) < 1e-3


@pytest.mark.parametrize("u_plus", TDSW_TABLE)
def test_the_tdsw_matches_the_table_and_the_lattice(step_run, u_plus):
    shock = analysis.tdsw_modulation(1, u_plus)
    found = (shock.wave.mean, shock.wave.amplitude, shock.wave.wavenumber, shock.front_speed, shock.harmonic_wavenumber)
    assert found == approx(TDSW_TABLE[u_plus], abs=1e-5)
    for name, value in vars(analysis.measure_tdsw(step_run(1, u_plus, 2000))).items():
        assert value == approx(getattr(shock, name), abs=1e-3)


def test_the_exact_front_is_the_one_that_the_step_makes(step_run):
    front = analysis.tdsw_front(1, -0.5)
    run = step_run(1, -0.5, 2000)
    site = int(run.n[run.u[-1] > 0][-1]) + 5
    assert lt.time_series(run, site, 2000, 2020).u.min() == approx(-0.5 - front.overshoot, abs=2e-3)


def test_the_dsw_stands_still_between_the_papers_two_values():
    """The paper observes -0.26 and estimates -1/3. The tighter -0.30 is a regression value."""
    ratio = analysis.dsw_detachment()
    assert ratio == approx(-0.30, abs=0.005)
    assert analysis.dsw_modulation(ratio, 1).harmonic_speed == approx(0, abs=1e-5)


@pytest.mark.slow
def test_the_computed_threshold_separates_calm_from_blow_up():
    threshold = analysis.blow_up_threshold()
    assert threshold == approx(-0.724519, abs=1e-6)
    assert (analysis.regime(1, threshold + 1e-6), analysis.regime(1, threshold - 1e-6)) == ("TDSW", "blow-up")
    calm, wild = (
        lt.simulate(lt.Riemann(1, threshold + shift), 10_000, times=2, threshold=4) for shift in (2e-4, -2e-4)
    )
    assert (calm.outcome, wild.outcome) == ("completed", "blow-up")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: analysis.dsw_modulation(1, -0.5), "is in TDSW"),
        (lambda: analysis.dsw_modulation(1, 0.99999), "must be at most 0.999"),
        (lambda: analysis.tdsw_modulation(1, -0.8), "is in blow-up"),
        (lambda: analysis.tdsw_modulation(1, -1e-5), "must be below -0.002"),
        (lambda: analysis.unsteady_shock(0.5, 1), "is in RW"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(lt.InputError, match=words):
        call()
