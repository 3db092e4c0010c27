import numpy as np
import pytest

import lattice_tui as lt
from lattice_tui import analysis


def warned(words, *arguments, **options):
    with pytest.warns(lt.LatticeWarning) as caught:
        run = lt.simulate(*arguments, **options)
    assert any(words in str(warning.message) for warning in caught), [str(warning.message) for warning in caught]
    return run


def test_a_blow_up_that_a_fixed_end_caused_is_not_the_steps():
    run = warned("fixed right end", lt.Riemann(0.5, 1), 2000, boundary=lt.Driven(0.5, 1), sites=1000)
    assert run.blow_up
    with pytest.raises(lt.InputError, match="fixed right end"):
        analysis.classify(run)
    assert analysis.compare(run).observed != "blow-up"


def test_an_end_held_at_another_level_is_a_second_step():
    warned("second step", lt.Riemann(1, 0.5), 10, boundary=lt.Driven(0.7, 0.5), sites=1000)


def test_a_blow_up_beside_a_moving_end_names_it():
    warned("driven left end", np.ones(60), 500, boundary=lt.Driven(lambda t: np.cos(t / 3), 1))


@pytest.mark.parametrize("values", [np.repeat([1, 0.5], 50), np.linspace(0.5, 1, 100)])
def test_an_array_has_a_seam_too(values):
    warned("seam", values, 50, boundary="periodic")


def test_waves_that_go_round_a_ring_are_named():
    warned("crossed the ring's seam", lt.Riemann(1, 1, center=1.5), 50, boundary="periodic", sites=100)


def test_the_cut_around_an_array_is_named():
    warned("that cut may have caused", [-1, 1, 0] * 10, 50)


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (lt.Riemann(1, 0.5), {"boundary": lt.Driven(1, 0.5), "sites": 1000}),
        (np.repeat([1, 0.5], 500), {"boundary": "periodic"}),
        (1 + 0.1 * np.sin(np.arange(100) * np.pi / 50), {"boundary": "periodic"}),
    ],
)
def test_ends_that_did_nothing_are_not_named(data, options):
    assert lt.simulate(data, 50, **options).warnings == ()


def test_a_flux_with_a_corner_warns_only_where_u_crosses_it():
    warned("not smooth", lt.Riemann(1, -0.4), 20, model="power:1.5")
    assert lt.simulate(lt.Riemann(1, 0.4), 20, model="power:1.5").warnings == ()
