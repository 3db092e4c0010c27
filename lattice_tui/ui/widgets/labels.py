"""Names of quantities, shortened where room is scarce."""

_SHORTER = {
    "harmonic": "harm.",
    "wavenumber": "k",
    "amplitude": "amp.",
    "frequency": "freq.",
    "energy": "E",
    "mass": "M",
    "left": "L",
    "right": "R",
}


def quantity_label(name: str, roomy: bool) -> str:
    return " ".join(word if roomy else _SHORTER.get(word, word) for word in name.split("_"))
