"""Pistons of rising speed on an FPUT chain. The lead soliton follows Whitham's equations, and leaves DSW fitting."""

import lattice_tui as lt
from lattice_tui import analysis, figures

model = "fput:alpha=0.25"
for speed in (-1, -4, -16):
    run = lt.simulate(lt.Piston(speed), t_end=500, model=model)
    row = analysis.compare(run)["soliton_speed"]
    print(f"piston {speed:3}: lattice {row.measured:.3f}, Whitham {row.predicted:.3f}, fitting {row.paper:.3f}")
print(f"a wake forms beyond {analysis.critical_piston(model):.1f}")
figures.profile(run, theory=True, field="r").savefig("piston.png")
