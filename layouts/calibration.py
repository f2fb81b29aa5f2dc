"""The calibration page."""

from .arrangement import Arrangement

PAGE = Arrangement(
    name="Calibration",
    sketch="M10 50H230M30 50V22M56 50V70M82 50V34M108 50V82M134 50V14M160 50V64M186 50V38"
    "M212 50V74M24 22h12M50 70h12M76 34h12M102 82h12M128 14h12M154 64h12M180 38h12M206 74h12",
    tabs={
        "Channel errors": ("gain_errors", "phase_errors", "gain_map", "phase_map"),
        "Fit": ("fits", "fitted"),
        "Before and after": ("deviation", "uncorrected_map", "corrected_map"),
        "States": ("states",),
        "Convergence": ("convergence",),
    },
    open_groups=("Measurements", "Design"),
    sweep_key="phase_bits",
    when_empty={
        "Channel errors": "Load Measurements to see the error of each channel.",
        "Fit": "Load Measurements to see how well the model explains them.",
        "Before and after": "This needs a panel, or a Mask that has limits in the beam.",
        "States": "Load Measured states, or set the Phase shifter's bits.",
    },
)
