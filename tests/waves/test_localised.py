import numpy as np
import pytest

import lattice_tui as lt


# Computed for this project by an independent prototype, with Newton-GMRES on a cosine series in NumPy.
@pytest.mark.parametrize(
    ("background", "speed", "amplitude", "mass"),
    [
        (1, 2.02, 0.029948687598, 0.494040191598),
        (1, 2.2, 0.295724073247, 1.674644116777),
        (0.5, 1.5, 0.718730974867, 2.342184937353),
        (0.1, 1, 1.110643653419, 2.684891434551),
        (0, 1, 1.373203752408, 3.117115698609),
        (-0.5, 1, 2.642844306013, 5.140810043556),
        (-1, 0.5, 3.144056382045, 5.632790660546),
    ],
)
@pytest.mark.parametrize("sign", [1, -1])
def test_reference_solitary_waves(background, speed, amplitude, mass, sign):
    wave = lt.solitary_wave(background=sign * background, speed=sign * speed)
    assert (wave.amplitude, wave.mass) == pytest.approx((sign * amplitude, sign * mass), abs=1e-11)
    assert wave([0, 1e6]) == pytest.approx(sign * np.array([background + amplitude, background]), abs=1e-11)
    assert lt.solitary_wave(sign * background, amplitude=sign * amplitude).speed == pytest.approx(
        sign * speed, abs=1e-11
    )


def test_seeded_solitary_waves_obey_the_mass_identity():
    rng = np.random.default_rng(5)
    for background in rng.uniform(-1, 1, 60):
        wave = lt.solitary_wave(background, max(2 * background, -0.44 * background) + 10 ** rng.uniform(-2, 1))
        x = np.arange(-400, 400, 0.1)
        assert (wave.speed - 2 * background) * wave.mass == pytest.approx(
            0.1 * ((wave(x) - background) ** 2).sum(), rel=1e-9
        )


@pytest.mark.parametrize(
    "make",
    [
        lambda: lt.solitary_wave(0.5, 1.5),
        lambda: lt.solitary_wave(-0.5, 1),
        lambda: lt.solitary_wave(0.2, amplitude=-1.5, model="quartic"),
        lambda: lt.traveling_front(-0.5, 0.59),
        lambda: lt.traveling_front(0.2, -0.94),
    ],
)
def test_they_travel_unchanged(make):
    wave = make()
    run = lt.simulate(wave, 30, dt=0.02, times=3)
    assert run.u[-1] == pytest.approx(wave(run.n - 30 * wave.speed), abs=1e-8)


# Computed for this project by an independent prototype: the (mean, amplitude, wavenumber) behind from the Whitham jump
# conditions, and the lowest value from Newton's method for the front's profile.
@pytest.mark.parametrize(
    ("background", "speed", "behind", "lowest"),
    [
        (-0.2, 0.9375058, (0.8427512, 1.5729003, 1.7426980), -0.208487),
        (-0.5, 0.5898952, (0.9170634, 1.3827359, 2.2842745), -0.574005),
        (-0.7, 0.3556644, (0.9498567, 1.1298071, 2.6179281), -0.926728),
    ],
)
def test_reference_fronts(background, speed, behind, lowest):
    front = lt.traveling_front(background, speed)
    assert (front.wave.mean, front.wave.amplitude, front.wave.wavenumber) == pytest.approx(behind, abs=1e-6)
    assert background - front.overshoot == pytest.approx(lowest, abs=2e-6)


def test_the_front_is_the_one_that_a_step_makes(step_run):
    run, front = step_run(1, -0.5, 1000), lt.traveling_front(-0.5, 0.5898952)
    near = np.abs(run.n - 590) < 25
    shifts = np.arange(587, 593, 0.002)[:, None]
    assert np.abs(front(run.n[near] - shifts) - run.u[-1, near]).max(axis=1).min() < 2e-3


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: lt.solitary_wave(1, 2), "would radiate"),
        (lambda: lt.solitary_wave(-1, 0.43), "would radiate"),
        (lambda: lt.solitary_wave(-1, amplitude=1), "at least about 3.06"),  # a regression value
        (lambda: lt.solitary_wave(1, 3, amplitude=1), "not both"),
        (lambda: lt.solitary_wave(0, -1, model="quartic"), "no such wave to start from"),
        (lambda: lt.traveling_front(-1, 0.4), "radiates ahead"),
        (lambda: lt.traveling_front(-1e-7, 1), "too near zero"),
    ],
)
def test_no_wave_is_an_error(make, message):
    with pytest.raises(lt.LatticeError, match=message):
        make()


def test_branches_say_why_they_end():
    whole = lt.wave_branch(lt.solitary_wave(0, 1), "amplitude", 5, points=9)
    assert whole.complete
    assert whole["amplitude"] / whole["speed"] == pytest.approx(1.373203752408)  # by scaling
    cut = lt.wave_branch(lt.periodic_wave(1, 1, 2.5), "amplitude", 6, points=6)
    assert not cut.complete
    assert "near amplitude = 4" in cut.reason
    shrinking = lt.wave_branch(lt.solitary_wave(1, 2.5), "speed", 1)
    assert "would radiate" in shrinking.reason
    assert 0 < shrinking["amplitude"][-1] < 1e-3


@pytest.mark.parametrize(("b", "kappa"), [(1, 0.3), (0.5, 1.76), (0.02, 5), (-2, 1)])
def test_volterras_soliton(b, kappa):
    speed, n = 2 * b * np.sinh(kappa) / kappa, np.linspace(-8, 8, 33)
    t2, t1, t0, t3 = (np.cosh(kappa * (n + shift) / 2) for shift in (-1.5, -0.5, 0.5, 1.5))
    wave = lt.solitary_wave(b, speed, model="volterra")
    assert wave(n) == pytest.approx(b * t2 * t3 / (t1 * t0), rel=1e-10)
    assert lt.solitary_wave(b, amplitude=wave.amplitude, model="volterra").speed == pytest.approx(speed, rel=1e-11)


@pytest.mark.filterwarnings("ignore:u crosses")
@pytest.mark.parametrize(
    ("model", "background", "amplitude", "tolerance"),
    [
        ("flux:exp(u)", 0, 1e-3, 1e-11),
        ("flux:log(u)", 1, -0.5, 1e-8),
        ("power:1.5", 0.3, 1.3, 1e-6),
        ("power:3", -0.2, 1.5, 1e-6),
    ],
)
def test_solitary_waves_of_other_fluxes_travel_unchanged(model, background, amplitude, tolerance):
    wave = lt.solitary_wave(background, amplitude=amplitude, model=model)
    run = lt.simulate(wave, 10, dt=0.02, times=2)
    assert run.u[-1] == pytest.approx(wave.at(run.n, 10), abs=tolerance)
