"""A solitary wave overtakes a rarefaction. If it is tall enough it comes out on the higher level, smaller."""

import numpy as np

import lattice_tui as lt

low, high = 0.5, 1.0
soliton = lt.solitary_wave(background=low, amplitude=2.0)
n = np.arange(-300, 201)
ramp = (high - low) * (1 + np.tanh(n / 20)) / 2
run = lt.simulate(lt.Profile(soliton(n + 200) + ramp, first_site=-300), t_end=1200)

crest = int(run.n[run.u[-1].argmax()])
height = lt.time_series(run, [crest + 5], 1200, 1210).u.max() - high
print(f"in: height 2.00, speed {soliton.speed:.2f}")
print(f"out: height {height:.2f}, speed {lt.solitary_wave(high, amplitude=height).speed:.2f}")
lt.export(run, "tunnelling.png", kind="profile", time=[0, 300, 1200], window=(-300, crest + 200), overwrite=True)
