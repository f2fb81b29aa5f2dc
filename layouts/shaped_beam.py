"""The shaped-beam page."""

from .arrangement import Arrangement

PAGE = Arrangement(
    name="Shaped beam",
    sketch="M4 92q7-34 14 0q7-34 14 0q7-34 14 0C50 40 54 12 66 12L142 38C154 42 158 60 161 92"
    "q7-34 15 0q7-34 15 0q7-34 15 0q7-34 15 0q7-34 15 0",
    below=("deviation", "convergence"),
    tabs={
        "Excitations": ("amplitudes", "phases"),
        "Roots": ("roots", "flips"),
        "Polar and element": ("polar", "element"),
    },
    open_groups=("Specification", "Measured element", "Method"),
)
