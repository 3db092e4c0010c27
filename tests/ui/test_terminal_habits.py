import re

import numpy as np
import pytest
from PIL import Image
from textual_image._sixel import image_to_sixels

from lattice_tui.ui.graphics import with_colours_selected
from lattice_tui.ui.terminal import KeyParser


def as_xterm_draws(sixels, width, height):
    """Where defining a colour does not select it."""
    picture, palette, colour, x, top = np.zeros((height + 6, width, 3)), {}, None, 0, 0
    body = re.search(r'q"[\d;]+(.*)\x1b', sixels, re.DOTALL)[1]
    for number, rgb, count, sign in re.findall(r"#(\d+)(?:;2;([\d;]+))?|(?:!(\d+))?([?-~$-])", body):
        if rgb:
            palette[number] = [2.55 * int(part) for part in rgb.split(";")]
        elif number:
            colour = number
        elif sign in "$-":
            x, top = 0, top + 6 * (sign == "-")
        else:
            rows = [top + bit for bit in range(6) if (ord(sign) - 63) >> bit & 1]
            picture[rows, x : (x := x + int(count or 1))] = palette.get(colour, 0)
    return picture[:height]


def test_the_sixel_picture_decodes_to_the_image():
    colours = np.array([(255, 255, 255), (0, 0, 0), (200, 40, 40), (40, 40, 200), (40, 160, 80)], dtype=np.uint8)
    image = colours[np.random.default_rng(0).integers(5, size=(5, 8)).repeat(4, 0).repeat(5, 1)]
    sixels = with_colours_selected(image_to_sixels(Image.fromarray(image)))
    assert np.abs(as_xterm_draws(sixels, 40, 20) - image).max() < 4


@pytest.mark.parametrize("is_split", [False, True])
@pytest.mark.parametrize("typed", [*"7?+x D\r", "\x1b[A"])
def test_a_key_close_after_escape_is_the_key_itself(typed, is_split):
    def keys(*pieces):
        parser = KeyParser()
        return [event.key for piece in pieces for event in parser.feed(piece)]

    assert keys(*(["\x1b", typed] if is_split else [f"\x1b{typed}"])) == ["escape", *keys(typed)]
