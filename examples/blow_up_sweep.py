"""Sweep across the blow-up boundary on all cores. Run it again after an interrupt, and it carries on."""

import lattice_tui as lt
from lattice_tui import analysis, figures

table = lt.sweep(u_minus=1, u_plus=[-0.9, -0.85, -0.8, -0.76, -0.7], t_end=2000, out="blow-up.csv", progress=True)
for row in table.rows:
    print(f"u_plus = {row['u_plus']:5}: {row['regime']} by t = {row['t']:.0f}")
print(f"computed threshold: {analysis.blow_up_threshold():.6f}")
figures.sweep(table).savefig("blow-up.png")
