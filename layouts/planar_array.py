"""The planar-array page."""

from .arrangement import Arrangement

PAGE = Arrangement(
    name="Planar",
    sketch="M76 50a44 44 0 1 0 88 0a44 44 0 1 0-88 0M100 62l30 6l12-20l-18-3l-3-16l-19 5z"
    "M8 26h48v48H8zM24 26v48M40 26v48M8 42h48M8 58h48"
    "M178 74q4-14 8 0q4-14 8 0l4-44h16l4 44q4-14 8 0q4-14 8 0",
    tabs={
        "Aperture": ("amplitudes", "phases", "delays", "grating"),
        "Cuts": ("monopulse", "band_cuts", "theta_cuts", "cuts", "ripple"),
        "Polarisation": ("polarisation", "cross_polar", "axial_ratio"),
        "Coupling": ("reflection", "scan_reflection", "scan_gain", "embedded", "coupling"),
        "3-D": ("solid",),
        "Beam table": ("coverage", "beam_sidelobes", "steered_map"),
        "Random errors": ("sidelobe_spread", "directivity_spread", "beam_yields"),
        "Convergence": ("convergence",),
    },
    open_groups=("Specification", "Array", "Method"),
    sweep_key="steer_theta_deg",
    when_empty={
        "Polarisation": "Load an element or embedded patterns with complex fields, or give a "
        "Dipole length.",
        "Coupling": "Load embedded patterns or a coupling matrix, or give a Dipole length.",
        "Beam table": "List some Azimuths to see the beams' coverage and side lobes.",
        "Random errors": "Set an Amplitude error, a Phase error or a Failure rate to see their "
        "spread.",
    },
)
