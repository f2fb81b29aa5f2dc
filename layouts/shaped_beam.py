"""The shaped-beam page."""

from arraydash import as_built

from .arrangement import Arrangement

PAGE = Arrangement(
    name="Linear and shaped beam",
    sketch="M4 92q7-34 14 0q7-34 14 0q7-34 14 0C50 40 54 12 66 12L142 38C154 42 158 60 161 92"
    "q7-34 15 0q7-34 15 0q7-34 15 0q7-34 15 0q7-34 15 0",
    tabs={
        "Ripple": ("deviation",),
        "Excitations": ("amplitudes", "phases"),
        "Roots": ("roots", "flips"),
        "Polar and element": ("polar", "element"),
        "Band": ("band_ripple", "band_sidelobes"),
        "Coupling": as_built.PLOT_NAMES,
        "Convergence": ("convergence",),
    },
    open_groups=("Specification", "Element", "Method"),
    when_empty={
        "Band": "Set a Bandwidth to see ripple and side lobes against frequency.",
        "Coupling": "Load embedded patterns or a coupling matrix, or give a Dipole length.",
    },
)
