"""The reflector page."""

from .arrangement import Arrangement

PAGE = Arrangement(
    name="Reflector",
    sketch="M40 8C14 30 12 66 32 92M40 8C24 32 22 64 32 92M58 70l12 7-3 5-13-3zM56 74L31.5 25M56 74"
    "L26.5 52M56 74L29 80M78 66C86 44 94 26 104 24c10-2 14 3 24 2s14-3 24-1 16 2 26 0 22-2 34 2"
    "c16 5 28 14 22 22C224 62 150 64 78 66",
    tabs={
        "Ripple and rays": ("deviation", "section", "mapping", "trials"),
        "Effects": ("effect_costs", "effect_fields"),
        "Cuts": ("azimuth", "sky", "polarisation"),
        "Band": ("band_ripple", "band_sidelobes", "band_gain", "band_cuts"),
        "Surface": ("surface",),
        "Coverage": ("coverage",),
        "Feed": ("feed",),
        "Convergence": ("convergence", "population"),
    },
    open_groups=("Specification", "Gain and azimuth", "Reflector"),
    when_empty={
        "Effects": "Turn on an effect under Diffraction and blockage, or load the feed's 3-D "
        "pattern."
    },
    sweep_key="focal_distance_mm",
)
