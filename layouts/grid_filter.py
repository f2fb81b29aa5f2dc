"""The grid-filter page."""

from .arrangement import Arrangement

PAGE = Arrangement(
    name="Grid filter",
    sketch="M4 94C50 90 74 74 86 36C90 20 92 12 99 12q5 0 10 3q5-3 11-3t11 3q5-3 10-3"
    "C148 12 150 20 154 36C166 74 190 90 236 94"
    "M102 50v6m0 7v6m0 7v6m0 7v6M114 48v10m0 3v10m0 3v10m0 3v10"
    "M126 48v10m0 3v10m0 3v10m0 3v10M138 50v6m0 7v6m0 7v6m0 7v6",
    tabs={
        "Map and stack": ("map", "section"),
        "Antenna": ("antenna",),
        "Band": ("cone", "sweep"),
        "Azimuth and models": ("azimuths", "models"),
        "One grid": ("susceptance",),
        "Tolerances": ("lengths", "permittivities", "tolerance", "trials"),
        "Convergence": ("convergence",),
    },
    open_groups=("Specification", "Stack", "Materials"),
    when_empty={
        "Antenna": "Load an antenna's pattern, or send one from another page's Share menu.",
        "Tolerances": "These planes couple too closely for plots of single errors. To run trials, "
        "set an error under Random errors.",
    },
    knobs_after="grids",
    sweep_key="stop_angle_deg",
)
