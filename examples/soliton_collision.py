"""Two exact solitary waves collide. The lattice is not integrable, so they leave a little radiation behind."""

import numpy as np

import lattice_tui as lt

fast, slow = (lt.solitary_wave(background=0.5, speed=speed) for speed in (2.0, 1.3))
n = np.arange(-100, 101)
run = lt.simulate(lt.Profile(fast(n + 40) + slow(n) - 0.5, first_site=-100), t_end=150)

wake = run.u[-1, run.n < 150] - 0.5
print(f"radiation: {np.abs(wake).max():.1e}; energy drift: {run.monitor.energy_drift[-1]:.0e}")
lt.export(run, "collision.png", kind="spacetime", window=(-60, 320), overwrite=True)
