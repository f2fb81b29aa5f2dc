"""The calibration problem, as the page and the command line see it."""

from pathlib import Path

from arraydash.results.problem import Plot, Problem

from .inputs.defaults import DEPENDENT_DEFAULTS
from .inputs.design import Design
from .inputs.fields import Fields
from .outputs import channel_figures, figures
from .outputs.result import Result
from .solver import solve

PROBLEM = Problem(
    title="Calibration",
    summary="Measure the array that you built, find its channel errors, and get the codes that "
    "bring it back within its mask.",
    source="The method is our own: a least-squares fit of the array's model to its measurements",
    method="Each channel's complex gain is fitted by least squares to all the readings at once, on "
    "the model of the array with its coupling. The range's offset, pointing error and drift, and "
    "crossed cables, are added to the model only where they improve the fit by 1 dB. The "
    "uncertainty comes from the residuals. The design's weights are divided by the gains, and the "
    "hardware's states are then chosen to keep the mask best. The corrected pattern is a "
    "prediction of that model, and not a measurement.",
    design=Design,
    fields=Fields,
    result=Result,
    solve=solve,
    folder=Path(__file__).parent,
    examples={
        "calibration": "Four cuts correct a shaped beam",
        "calibration-plan": "Before the chamber: what to measure",
        "calibration-faults": "Powers alone find a dead and two swapped channels",
        "calibration-undetermined": "One power cut is not enough",
        "calibration-states": "Codes from the measured states of a shifter",
        "calibration-panel": "A panel, from four hemispheres",
        "calibration-tutorial": "The tutorial's radar column",
    },
    plots={
        "pattern": Plot("Pattern", figures.pattern),
        "gain_errors": Plot("Gain errors", channel_figures.gain_errors),
        "phase_errors": Plot("Phase errors", channel_figures.phase_errors),
        "gain_map": Plot("Gain errors on the aperture", channel_figures.gain_map),
        "phase_map": Plot("Phase errors on the aperture", channel_figures.phase_map),
        "fits": Plot(
            "Fit of each setting",
            channel_figures.fits,
            on_click=lambda design, setting, error_db: {"shown_setting": max(round(setting), 0)},
            hint="Click a setting to plot its measurement",
        ),
        "fitted": Plot("Measurement and model", channel_figures.fitted),
        "deviation": Plot("Deviation from the contour", figures.deviation),
        "uncorrected_map": Plot("Uncorrected pattern", figures.uncorrected_map),
        "corrected_map": Plot("Corrected pattern (predicted)", figures.corrected_map),
        "states": Plot("States in the complex plane", channel_figures.states),
        "convergence": Plot.of_costs("Convergence", channel_figures.convergence),
    },
    baseline=lambda design: ({"search_codes": False}, {"search_codes": True}),
    baseline_name="Nearest states",
    dependent_defaults=DEPENDENT_DEFAULTS,
)
