"""The words on the timeline."""

from ...kernels.outcomes import Outcome
from ...runs.checking import ErrorEstimate, describe_error
from ...runs.run import Run
from ...support.digits import plus_minus
from ..drawing.axes import short
from .player import Player


def describe_trust(run: Run, estimate: ErrorEstimate) -> str:
    words = describe_error(run, estimate)
    if run.blow_up and estimate.onset_error is not None:
        words += f"; the onset is t = {plus_minus(run.blow_up.onset, estimate.onset_error, 5)}"
    return f"Checked: {words}."


def describe_playback(player: Player) -> tuple[str, str, float, float, str]:
    """The arguments of `Timeline.show`."""
    run = player.run
    t, t_end = float(run.t[player.frame]), run.spec.t_end
    pace = "full" if player.full_speed else f"{player.speed:g}×" if player.speed >= 1 else f"1/{1 / player.speed:g}×"
    state, hint, alarm = "paused", "space runs  , . step", ""
    if player.playing and player.session.following:
        state, hint = "live", "following the job"
    elif player.playing:
        state, hint = "running", f"speed {pace}  < > f"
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
    return (
        f"{state:<7} t = {short(t, 5):>{max(6, len(end))}} of {end}",
        hint.rjust(20),
        t / t_end,
        run.t[-1] / t_end,
        alarm,
    )
