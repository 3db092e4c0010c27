"""A bead strikes a row of beads that just touch. Nearly all its energy leaves in one solitary wave."""

import warnings

import lattice_tui as lt

with warnings.catch_warnings(action="ignore", category=lt.LatticeWarning):  # contacts open, so we check the error
    run = lt.simulate(lt.Impact(1), t_end=100, model="hertz", probes=[40, 80])
    print(f"error: {lt.estimate_error(run).error[-1]:.0e}")

early, late = run.probes.t[run.probes.v.argmax(axis=0)]
exact = lt.solitary_wave(background=0, speed=40 / (late - early), model="hertz")
print(f"speed {exact.speed:.2f}; peak velocity {run.probes.v.max():.2f}, and {exact.velocity(0):.2f} in the exact wave")
lt.export(run, "impact.png", kind="spacetime", field="v", overwrite=True)
