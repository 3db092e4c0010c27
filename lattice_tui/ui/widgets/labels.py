"""Names of quantities, shortened where room is scarce."""

_SHORTER = {"harmonic": "harm.", "amplitude": "amp.", "frequency": "freq.", "left": "L", "right": "R"}
_SHORTER |= {"wavenumber": "k", "energy": "E", "mass": "M"}


def quantity_label(name: str) -> str:
    return " ".join(_SHORTER.get(word, word) for word in name.split("_"))
