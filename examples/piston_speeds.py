"""Pistons of rising speed on an FPUT chain. The lead soliton follows Whitham's equations, and leaves DSW fitting."""

import lattice_tui as lt
from lattice_tui import analysis

model = "fput:alpha=0.25"
for speed in (-1, -4, -16):
    row = analysis.compare(lt.simulate(lt.Piston(speed), t_end=500, model=model))["soliton_speed"]
    print(f"piston {speed:3}: lattice {row.measured:.3f}, Whitham {row.predicted:.3f}, fitting {row.paper:.3f}")
print(f"a wake forms beyond {analysis.critical_piston(model):.1f}")
