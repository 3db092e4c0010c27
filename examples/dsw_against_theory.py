"""Simulate a dispersive shock, and set it against DSW fitting and the full Whitham equations."""

import lattice_tui as lt
from lattice_tui import analysis, figures

run = lt.simulate(lt.Riemann(u_minus=1.0, u_plus=0.1), t_end=2000)
print(analysis.compare(run))
figures.profile(run, theory=True).savefig("dsw.png")
