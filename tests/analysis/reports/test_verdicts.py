import pytest

import lattice_tui as lt
from lattice_tui import analysis


@pytest.mark.parametrize(
    ("step", "changes", "verdict"),
    [
        ((0, 1), {"width": 5}, "RW"),
        ((-0.5, 1), {"width": 5}, "RW"),
        ((0.1, 1), {"center": 0.55}, None),
        ((0.3, 1), {"center": -0.5}, None),
        ((0.3, 1), {"center": 0.5}, "RW"),
        ((1, 0.3), {"width": 3}, "DSW"),
        ((1, -1), {"width": 3}, None),
        ((1, 1), {"center": -2}, None),
    ],
)
@pytest.mark.slow
def test_no_verdict_that_a_change_can_overturn(step, changes, verdict):
    assert analysis.predict(*step, **changes).regime == verdict
    if verdict:
        assert analysis.classify(lt.simulate(lt.Riemann(*step, **changes), 1000)) == verdict


@pytest.mark.parametrize("step", [(1, 0.5), (1, -0.5), (0.5, 1), (-0.5, 1)])
@pytest.mark.slow
def test_uncertainties_cover_the_difference_and_shrink(step_run, step):
    short, long = (analysis.compare(step_run(*step, t)).quantities for t in (600, 2400))
    names = [name for name, row in long.items() if row.difference is not None]
    assert names
    assert all(abs(rows[name].difference) < rows[name].uncertainty for rows in (short, long) for name in names)
    assert max(long[name].uncertainty for name in names) < max(short[name].uncertainty for name in names)


def test_a_coarse_step_widens_the_uncertainty(step_run):
    row = analysis.compare(step_run(1, 0.5, 1000, method="split2", dt=0.2))["harmonic_speed"]
    assert 1e-2 < abs(row.difference) < row.uncertainty
