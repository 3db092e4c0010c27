"""The profile as an animated GIF."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from ..plots import runs as plots
from ..runs.trajectory import Trajectory
from ..runs.windows import checked_span, sites_in
from ..support.claims import replacing
from .drawing import draw, drawn_points, new_figure

_MOST_FRAMES = 101
_FRAME_MILLISECONDS = 70


def animate(run: Trajectory, target: Path, window: Sequence[float] | None = None) -> None:
    span = checked_span(run, window)
    low, high = plots.value_range(run, plots.last_frame_before_spike(run) + 1, sites_in(run.n, span))
    margin = 0.06 * (high - low) or 1.0
    ylim = (low - margin, high + margin)
    figure = new_figure(3.4, plots.heading(run))
    canvas: Any = FigureCanvasAgg(figure)
    axes = figure.subplots()
    draw(axes, replace(plots.profile(run, 0, span), ylim=ylim, title=" ", marks=()))
    line, clock = axes.lines[0], axes.set_title("$t$", loc="right", fontsize=9)
    line.set_animated(True)
    clock.set_alpha(0)
    canvas.draw()
    clock.set_alpha(1)
    background = canvas.copy_from_bbox(figure.bbox)  # drawing the axes once is ten times as fast
    images = []
    for frame in np.unique(np.linspace(0, len(run.t) - 1, _MOST_FRAMES).round().astype(int)):
        panel = plots.profile(run, frame, span)
        line.set_data(*drawn_points(panel.curves[0]))
        clock.set_text(panel.title)
        canvas.restore_region(background)
        axes.draw_artist(line)
        axes.draw_artist(clock)
        image = Image.fromarray(np.asarray(canvas.buffer_rgba())[..., :3])
        images.append(image.quantize(64, Image.Quantize.FASTOCTREE))
    durations = [_FRAME_MILLISECONDS] * (len(images) - 1) + [1500]
    with replacing(target) as temporary:
        images[0].save(temporary, "GIF", save_all=True, append_images=images[1:], duration=durations, loop=0)
