"""The commands of the run screen."""

from ...lattice.presets import PRESETS
from ..keys import Command

RUN_COMMANDS = {
    "Run": [
        Command("space", "space", "play", "Start or pause", "Run"),
        Command("e", "e", "edit", "Edit the parameters", "Edit"),
        Command("r", "r", "reset", "Reset to t = 0"),
        Command("c", "c", "continue", "Continue to twice t_end"),
        Command("less_than_sign", "<", "speed(0.5)", "Slower"),
        Command("greater_than_sign", ">", "speed(2)", "Faster"),
        Command("k", "k", "check", "Check the error, by a repeat"),
        Command("f", "f", "full_speed", "Full speed on or off"),
    ],
    "Time": [
        Command("full_stop", ".", "step", "Step to the next frame"),
        Command("comma", ",", "back", "Back one frame"),
        Command("home", "home", "seek(0)", "Go to the start"),
        Command("end", "end", "seek(1)", "Go to the newest state"),
        Command("j", "j", "go_to", "Go to a time, site or u range"),
        Command("b", "b", "blow_up", "Jump to the blow-up"),
    ],
    "Look": [
        Command("v", "v", "view", "Profile, space-time, one site", "View"),
        Command("m", "m", "field", "A chain's r, v or mode energies"),
        Command("t", "t", "theory", "Theory on or off", "Theory"),
        Command("pagedown", "PgDn", "page_theory", "Next page of the theory"),
        Command("d", "d", "drift", "M and E: value or drift"),
        Command("plus,equals_sign", "+", "zoom(0.5)", "Zoom in"),
        Command("minus", "-", "zoom(2)", "Zoom out"),
        Command("0", "0", "unzoom", "Show everything again"),
        Command("left", "←", "cursor(-1)", "Cursor left"),
        Command("right", "→", "cursor(1)", "Cursor right"),
        Command("left_square_bracket,shift+left", "[", "pan(-1)", "Pan left"),
        Command("right_square_bracket,shift+right", "]", "pan(1)", "Pan right"),
        Command("z", "z", "toggle_form", "Hide or show the form"),
    ],
    "Compare": [
        Command("p", "p", "pin", "Pin this run, or unpin"),
        Command("D", "D", "switch('difference')", "Subtract the pinned run"),
        Command("n", "n", "nudge(1)", "Raise u_plus, and run again"),
        Command("N", "N", "nudge(-1)", "Lower u_plus, and run again"),
        Command("a", "a", "switch('similarity')", "The axis n/t, at three times"),
        Command("y", "y", "switch('parity')", "Even and odd sites apart"),
    ],
    "Files": [
        Command("i", "i", "picture", "The real figure, as a picture"),
        Command("x", "x", "export", "Export, or copy the command", "Export"),
        Command("o", "o", "open", "Open a run file"),
    ],
    "Regimes": [
        *(
            Command(str(index + 1), str(index + 1), f"preset({index})", preset.title)
            for index, preset in enumerate(PRESETS.values())
        ),
        Command("8", "8", f"preset({len(PRESETS)})", "Four chains, in turn"),
    ],
}
