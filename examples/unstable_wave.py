"""Predict a periodic wave's growth rate by Hill's method, and then watch the disturbance grow on a ring."""

import numpy as np

import lattice_tui as lt
from lattice_tui import analysis, figures

sites = 1000
wave = lt.periodic_wave(mean=1, amplitude=1.7, wavenumber=2 * np.pi * 439 / sites)
n = np.arange(sites)
noise = 1e-10 * np.random.default_rng(0).normal(size=sites)
run = lt.simulate(lt.Profile(wave.at(n) + noise, first_site=0), t_end=140, boundary="periodic", dt=0.02)

late = run.t > 80
sizes = [np.linalg.norm(u - wave.at(n, t)) for t, u in zip(run.t[late], run.u[late], strict=True)]
print(f"predicted rate: {analysis.growth_rate(wave):.2f}")
print(f"measured rate: {np.polyfit(run.t[late], np.log(sizes), 1)[0]:.2f}")
figures.wave(wave, spectrum=analysis.floquet_spectrum(wave)).savefig("unstable.png")
