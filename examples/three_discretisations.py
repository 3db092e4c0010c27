"""Three lattices for one equation, u_t + (u^2)_x = 0, and what each makes of a step."""

from collections import Counter

import numpy as np
from matplotlib.figure import Figure

import lattice_tui as lt
from lattice_tui import figures

MODELS = {
    "the paper's": "quadratic",
    "Volterra's": "volterra",
    "Zabusky and Kruskal's": "rate:-(left + u + right)*(right - left)/3",
}
LEVELS = np.array([-1, -0.8, -0.4, -0.1, 0.1, 0.4, 0.8, 1])  # more levels give a finer diagram

if __name__ == "__main__":
    figure = Figure((13, 3.4), layout="constrained")
    for axes, (name, model) in zip(figure.subplots(1, 3), MODELS.items(), strict=True):
        table = lt.sweep(u_minus=LEVELS, u_plus=LEVELS, model=model, t_end=400, t_max=1600, accuracy=1e-2)
        figures.phase_diagram(table, axes=axes)
        axes.set_title(name)
        print(f"{name}: {Counter(table['regime'].tolist())['blow-up']} of {len(table)} steps blow up")
    figure.savefig("three-lattices.png")
