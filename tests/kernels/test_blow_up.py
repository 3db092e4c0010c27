import numpy as np
import pytest

import lattice_tui as lt
from lattice_tui import kernels


@pytest.mark.parametrize("repeats", [1, 4])
def test_exact_solution(repeats):
    """(-1, 1, 0) around a ring grows as 1/(1 - t/2)."""
    run = lt.simulate([-1, 1, 0] * repeats, 5, boundary="periodic")
    assert run.outcome == "blow-up"
    assert run.blow_up.time == run.t[-1] == pytest.approx(1.998, abs=1e-8)
    assert run.blow_up.onset == pytest.approx(1, abs=1e-8)
    assert run.u == pytest.approx(run.u[0] / (1 - run.t[:, None] / 2), rel=1e-5, abs=1e-3)


def test_a_crossing_in_the_last_part_step_is_found():
    options = {"boundary": "periodic", "threshold": 1.2}  # crossed at t = 1/3, between two steps
    assert lt.simulate([-1, 1, 0] * 2, 0.33, **options).outcome == "completed"
    assert lt.simulate([-1, 1, 0] * 2, 0.34, **options).blow_up.time == pytest.approx(1 / 3, abs=1e-8)
    assert kernels.integrate([-1, 1, 0] * 2, 0.34, **options).blow_up.time == pytest.approx(1 / 3, abs=1e-8)


def test_the_papers_blow_up(step_run):
    """The times were computed for this project by an independent prototype, with Blanes and Moan's splitting S10.

    The end is chaotic: it came at t = 852 to 864 for dt from 0.25 to 0.03. The paper ("Blow up") has about 816.
    """
    run = step_run(1, -0.8, 1000)
    assert run.blow_up.onset == pytest.approx(748.0, abs=0.3)
    assert 850 < run.blow_up.time < 866
    assert abs(run.u[-1, run.n == run.blow_up.site]) == pytest.approx(1000, rel=1e-9)
    assert np.abs(run.monitor.energy_drift).max() < 1e-7


# When max|u| passes 1000, computed for this project by an independent prototype that steps the lattice in time.
@pytest.mark.parametrize(("u_plus", "time"), [(-0.5, 0.98484), (-1, 0.72093)])
def test_volterra(u_plus, time):
    assert lt.simulate(lt.Riemann(1, u_plus), 2, model="volterra").blow_up.time == pytest.approx(time, abs=1e-5)


@pytest.mark.parametrize("method", ["split2", "split4", "split6", "rk4"])
@pytest.mark.parametrize("dt", [1.3, 2, 50, 1e200])
def test_an_unstable_step_is_not_blow_up(method, dt):
    with pytest.warns(lt.LatticeWarning, match="is unstable"):
        run = lt.simulate(lt.Riemann(1, -0.5), 500, method=method, dt=dt)
    assert (run.outcome, run.blow_up) == ("unstable-step", None)
    assert np.isfinite(run.u).all()


def test_the_step_is_bounded_from_below():
    with pytest.warns(lt.LatticeWarning, match="too fast for double precision"):  # u grows as (t* - t)^(-1/3)
        run = lt.simulate([-1, 1, 0] * 2, 5, boundary="periodic", model="power:4", threshold=1e9)
    assert (run.outcome, run.blow_up) == ("step-underflow", None)
    assert run.t[-1] == pytest.approx(2 / 3, abs=1e-6)


def test_a_blow_up_from_the_seam_is_flagged():
    with pytest.warns(lt.LatticeWarning, match="comes from the ring's seam"):
        run = lt.simulate(lt.Riemann(-0.8, 1), 1000, boundary="periodic", sites=10_000, times=2)
    assert abs(run.blow_up.site) > 4000


# These onsets are regression values. The checks are that neither dt, a resume nor the bare kernel changes them.
@pytest.mark.parametrize(("site", "onset"), [(300, 85), (50, 50)])
def test_a_harmless_crest_is_not_the_onset(site, onset):
    """This DSW's crests pass 2 from t = 2 on. Only the negative site can blow up."""
    u = lt.Riemann(1, 0.1).sample(-10, 400)
    u[site + 10] = -1e-12
    runs = [lt.simulate(lt.Profile(u, -10), 300, model="volterra", dt=dt, times=2) for dt in (0.125, 0.05)]
    assert runs[0].blow_up.onset == pytest.approx(onset, abs=1)
    assert runs[0].blow_up.onset == pytest.approx(runs[1].blow_up.onset, abs=1e-2)
    resumed = lt.resume(lt.simulate(lt.Profile(u, -10), 30, model="volterra"), 300)
    assert resumed.blow_up == runs[0].blow_up
    bare = kernels.integrate(np.pad(u, 400, "edge"), 300, model="volterra", boundary="free")
    assert bare.blow_up.onset == pytest.approx(runs[0].blow_up.onset, abs=1e-6)
