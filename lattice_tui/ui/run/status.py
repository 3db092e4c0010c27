"""The words on the timeline, and under it."""

import shlex

from ...kernels.outcomes import Outcome
from ..drawing.axes import short
from .player import Player


def lasting_lines(player: Player) -> list[str]:
    """The notices that stay under the timeline for as long as this run is shown."""
    session, run = player.session, player.run
    lines = [session.check.line(run)] if session.check else []
    if session.job_stopped_at is not None:
        stop = f"The job stopped at t = {short(session.job_stopped_at, 6)} of {short(run.spec.t_end, 6)}."
        lines.append(f"{stop} To finish it: lattice-tui resume {shlex.quote(str(session.file))}")
        if session.unsaved:
            lines.append("This is a copy, and the file is as the job left it.")
        else:
            lines.append("Space goes on with a copy here, and leaves the file alone.")
    return lines


def describe_playback(player: Player) -> tuple[str, str, float, float, str]:
    """The arguments of `Timeline.show`."""
    run = player.run
    t, t_end = float(run.t[player.frame]), run.spec.t_end
    speed = "full" if player.full_speed else f"{player.speed:g}×" if player.speed >= 1 else f"1/{1 / player.speed:g}×"
    state, hint, alarm = "paused", "space runs  , . step", ""
    if player.playing and player.session.following:
        state, hint = "live", "following the job"
    elif player.playing:
        state, hint = "running", f"speed {speed}  < > f"
    elif player.session.job_stopped_at == t:
        state, hint = "stopped", "the job has ended"
    elif len(run.t) == 1 and run.outcome == Outcome.INTERRUPTED:
        state, hint = "ready", "space runs, or 1-8"
    elif player.at_end and run.outcome == Outcome.COMPLETED:
        state, hint = "done", "c continues"
    elif player.at_end and run.blow_up:
        times = f"onset t = {run.blow_up.onset:.5g}, crossing t = {run.blow_up.time:.5g}"
        alarm = f"BLOW-UP  {times} at n = {run.blow_up.site}   b looks closer"
    elif player.at_end:
        alarm = f"STOPPED at t = {t:.5g}: {run.outcome}, not blow-up. See the warning, and edit with e"
    if run.blow_up and not player.playing:
        hint = f"blow-up at {run.blow_up.time:.5g}: b"
    end = short(t_end, 6)
    clock = f"{state:<7} t = {short(t, 5):>{max(6, len(end))}} of {end}"
    return clock, hint.rjust(20), t / t_end, run.t[-1] / t_end, alarm
