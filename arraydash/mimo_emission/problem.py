"""The MIMO emission problem, as the page and the command line see it."""

import math
from pathlib import Path

from arraydash.errors import Changes
from arraydash.results.problem import Plot, Problem

from .inputs.design import Design
from .inputs.specify import geometry_of
from .outputs import figures, map_figures
from .outputs.result import Result
from .solver import solve


def _add_null(design: Design, sines: tuple[float, float], freqs: tuple[float, float]) -> Changes:
    """A box drawn on the map, trimmed to it and rounded to about a pixel, as one more null."""
    geometry = geometry_of(design)
    decimals = 3 - math.floor(math.log10(geometry.sample_rate))
    bottom, top = geometry.band
    low, high = (min(max(round(freq, decimals), bottom), top) for freq in freqs)
    left, right = (min(max(round(sine, 3), -1.0), 1.0) for sine in sines)
    if low == high or left == right:
        return {}
    drawn = {"freq_ratio_min": low, "freq_ratio_max": high, "sin_min": left, "sin_max": right}
    return {"nulls": [*design.values()["nulls"], drawn]}


PROBLEM = Problem(
    title="Wideband MIMO emission",
    summary="Constant-envelope FM waveforms that form beams and keep space-frequency nulls.",
    source="McCormick, Blunt and Metcalf, IEEE Journal of Selected Topics in Signal Processing, "
    "2017",
    method="Each element sends its own polyphase-coded FM (PCFM) waveform. The paper's method "
    "projects by turns onto the beamlets' spectral windows and onto constant amplitude, and nulls "
    "the phase samples by RUWO. The refined method descends on the phases, with the nulls taken in "
    "the PCFM waveform itself. Every metric is measured on the exported phases, and null depths on "
    "a mesh of their own. The array is taken as matched in visible space and wholly reflecting "
    "beyond it; coupling and the transmitters' errors are not modelled.",
    design=Design,
    result=Result,
    solve=solve,
    folder=Path(__file__).parent,
    examples={
        "mimo-emission-case1": "Case 1: three beams",
        "mimo-emission-case2": "Case 2: one wide beam",
        "mimo-emission-case3": "Case 3: wide and secondary beams",
        "mimo-emission-omnidirectional": "Omnidirectional: reactive power",
        "mimo-emission-refined": "Case 3 refined: nulls that survive",
        "mimo-emission-coexistence": "An element pattern and a flat spectrum",
    },
    plots={
        "map": Plot(
            "Emission as sent (PCFM)",
            map_figures.transmitted_map,
            live=map_figures.live_map,
            on_box=_add_null,
            hint="Drag a box to add a null",
        ),
        "pattern": Plot("Aggregate beampattern", figures.pattern),
        "nulls": Plot("Null depth", figures.null_cuts, hint="Worst over each null's directions"),
        "cost": Plot("Design cost", figures.cost, live=figures.live_cost),
        "null-cost": Plot("Null cost", figures.null_cost, live=figures.live_null_cost),
        "electrical": Plot("Emission against electrical angle", map_figures.electrical_map),
        "samples": Plot("Emission of the bare samples", map_figures.samples_map),
        "spectra": Plot("Beamlet spectra", figures.spectra, hint="Of the samples; windows dotted"),
        "frequency": Plot("Instantaneous frequency", figures.instantaneous_frequency),
        "autocorrelation": Plot("Autocorrelation", figures.autocorrelation),
        "autocorrelation-map": Plot(
            "Autocorrelation against angle", map_figures.autocorrelation_map
        ),
        "cross-correlation": Plot("Angular cross-correlation", map_figures.cross_correlation_map),
        "zero-delay": Plot("Ambiguity at zero delay", figures.zero_delay),
    },
    rivals=lambda design: ({"method": "paper"}, {"method": "refined"}),
)
