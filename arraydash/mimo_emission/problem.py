"""This module describes the MIMO emission to the page and the command line."""

from pathlib import Path

from arraydash import as_built
from arraydash.results.problem import Plot, Problem

from .inputs import defaults
from .inputs.design import Design
from .inputs.fields import Fields
from .inputs.specify import built
from .outputs import built_figures, figures, map_figures, mask
from .outputs.result import Result
from .solver import redraw, solve

PROBLEM = Problem(
    title="Wideband MIMO emission",
    summary="Design a constant-envelope FM waveform for each element, so that the array forms "
    "beams and keeps chosen frequencies and directions clear.",
    source="McCormick, Blunt and Metcalf, IEEE Journal of Selected Topics in Signal Processing, "
    "2017",
    method="Each element sends its own polyphase-coded FM (PCFM) waveform. The method of McCormick "
    "et al. projects by turns onto the beamlets' spectral windows and onto constant amplitude, and "
    "nulls the phase samples by RUWO. The refined method descends on the phases, with the nulls "
    "taken in the PCFM waveform itself. Every metric is measured on the exported phases, and null "
    "depths on a mesh of their own. Every figure is of the array as built, if a model of it is "
    "given, and the refined method designs on that. Channel errors are random, and alike at all "
    "frequencies.",
    design=Design,
    fields=Fields,
    result=Result,
    solve=solve,
    folder=Path(__file__).parent,
    examples={
        "mimo-emission-radar": "An S-band radar that spares a link",
        "mimo-emission-case1": "McCormick et al., Case 1: three beams",
        "mimo-emission-case2": "Case 2: one wide beam",
        "mimo-emission-case3": "Case 3: wide and secondary beams",
        "mimo-emission-omnidirectional": "Omnidirectional: reactive power",
        "mimo-emission-refined": "Case 3 refined: nulls that survive",
        "mimo-emission-coexistence": "An element pattern and a flat spectrum",
        "mimo-emission-errors": "Channel errors, and the calibration needed",
        "mimo-emission-coupled-loss": "Coupled dipoles fill the null",
        "mimo-emission-coupled": "Designed for the coupling, the null returns",
    },
    plots={
        "map": Plot(
            "Transmitted emission (PCFM)",
            map_figures.transmitted_map,
            live=map_figures.live_map,
            on_box=mask.add_null,
            hint="Drag a box to add a null, or an edge to move it",
            mask=mask.mask,
            layout=mask.map_layout,
            handles=mask.handles,
        ),
        "pattern": Plot("Aggregate beampattern", figures.pattern),
        "nulls": Plot(
            "Null depth",
            figures.null_cuts,
            hint="Each curve is the highest level over a null's angles",
        ),
        "cost": Plot("Spectrum error", figures.cost, live=figures.live_cost),
        "null-cost": Plot("Null cost", figures.null_cost, live=figures.live_null_cost),
        "electrical": Plot("Emission against electrical angle", map_figures.electrical_map),
        "samples": Plot("Emission of the phase samples alone", map_figures.samples_map),
        "spectra": Plot("Beamlet spectra", figures.spectra, hint="The wanted spectra are dotted"),
        "frequency": Plot("Instantaneous frequency", figures.instantaneous_frequency),
        "autocorrelation": Plot("Autocorrelation", figures.autocorrelation),
        "autocorrelation-map": Plot(
            "Autocorrelation against angle", map_figures.autocorrelation_map
        ),
        "cross-correlation": Plot("Angular cross-correlation", map_figures.cross_correlation_map),
        "zero-delay": Plot("Ambiguity at zero delay", figures.zero_delay),
        "errors": Plot("Null depth under channel errors", built_figures.errors),
        **as_built.array_plots(lambda result: as_built.port_levels(built(result.design).array)),
        "reflection": Plot("Active reflection", built_figures.reflection),
    },
    baseline=lambda design: ({"method": "paper"}, {"method": "refined", "design_as_built": True}),
    dependent_defaults=defaults.DEPENDENT_DEFAULTS,
    sliders=defaults.sliders,
    redraw=redraw,
)
