"""The time-modulated array's page."""

from arraydash import as_built

from .arrangement import Arrangement

PAGE = Arrangement(
    name="Time-modulated",
    sketch="M4 30h6V12h44v18h34M4 61h24V43h44v18h16M4 92V74h10v18h32V74h42"
    "M104 92C140 92 150 10 170 10S200 92 236 92"
    "M104 92C116 92 120 48 133 48S150 92 166 92M174 92C190 92 194 36 207 36S224 92 236 92",
    tabs={
        "Timing and tolerance": ("timing", "region"),
        "Spectrum": ("harmonic_map", "spectrum"),
        "Maps and yield": ("shift_map", "ratio_map", "shift_yield", "ratio_yield"),
        "Polar": ("polar",),
        "Coupling": as_built.PLOT_NAMES,
        "Convergence": ("convergence",),
    },
    open_groups=("Specification", "Sequence"),
    when_empty={
        "Maps and yield": "Set Elements to map under Known phase errors, or a Phase error under "
        "Random errors.",
        "Coupling": "Load embedded patterns or a coupling matrix, or give a Dipole length.",
    },
    knobs_after="phase_errors_deg",
    sweep_key="spacing_wl",
)
