"""The side-lobe scrambling page."""

from arraydash import as_built

from .arrangement import Arrangement

PAGE = Arrangement(
    name="Scrambling",
    sketch="M4 92q9-30 18 0q10-36 20 0q11-48 22 0q14-70 28 0C100 30 110 8 120 8S140 30 148 92"
    "q14-70 28 0q11-48 22 0q10-36 20 0q9-30 18 0"
    "M4 44l8-6 8 8 8-9 8 8 8-7 8 7 8-9 8 8 8-6 8 5 8-5C108 38 116 56 120 92C124 56 132 38 148 38"
    "l8 5 8-5 8 6 8-8 8 9 8-7 8 7 8-8 8 9 8-8 8 6",
    tabs={
        "Constellations": ("wanted", "probe"),
        "Patterns": ("patterns", "secrecy"),
        "Interference share": ("beamwidth", "sinr"),
        "Port drives": ("ports",),
        "Coupling": as_built.PLOT_NAMES,
    },
    open_groups=("Specification", "Interference", "Measured data"),
    when_empty={
        "Coupling": "Load embedded patterns or a coupling matrix, or give a Dipole length."
    },
    sweep_key="interference_frac",
)
