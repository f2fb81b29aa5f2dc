"""This module describes the grid filter to the page and the command line."""

import math
from functools import partial
from pathlib import Path
from typing import Any

from arraydash.results.problem import Action, Changes, Knob, Plot, Problem

from .inputs import defaults
from .inputs.design import Design
from .inputs.fields import Fields
from .inputs.materials import FOAMS, OTHER
from .inputs.rows import DECIMALS, grids_of, planes_of
from .inputs.specify import blank_stack, given_stack
from .outputs import figures, stack_figures, tolerance_figures
from .outputs.result import Result
from .physics.stack import LEAST_GAP_WL
from .solver import redraw, solve


def _baseline(design: Design) -> tuple[Changes, Changes]:
    if design.mode == "synthesise":
        textbook = {"refine": False, "response": "chebyshev"}
        return textbook, textbook | {"refine": True}
    # The paper's model has no dielectrics, no thickness and one polarisation.
    paper = {"model": "paper", "polarisation": "parallel"}
    ideal: dict[str, Any] = {}
    if not blank_stack(design).in_air:
        ideal |= {"spacer_material": "air", **FOAMS.values("air"), "substrate_thickness_mm": 0}
    if design.strip_thickness_mm:
        ideal |= {"strip_material": OTHER, "conductivity_s_per_m": None, "strip_thickness_mm": 0}
    return paper | ideal, {"model": "converged"}


def _edit_this_stack(result: Result) -> Changes:
    """Return the changes that put a synthesised stack in the table, for analysis."""
    stack = result.stack
    return {
        "mode": "analyse",
        "model": stack.model,
        "period_wl": stack.period,
        "grids": grids_of(stack),
    }


def _knobs(design: Design) -> list[Knob]:
    if design.mode != "analyse":
        return []
    mm, gaps = design.wavelength_mm, given_stack(design).gaps
    return [
        Knob(f"Gap {n}", "mm", gap * mm, _gap_slider(design, gap), partial(_set_gap, design, n))
        for n, gap in enumerate(gaps, 1)
    ]


def _gap_slider(design: Design, gap_wl: float) -> tuple[float, float, float]:
    """Return the start, stop and step of a gap's slider, in mm.

    The range is one of a fixed set, so that it stays put while the gap moves within it. Each is a
    quarter of a wavelength long, and the usual gap, just short of a half, is mid-range.

    They are a quarter of a wavelength long, and the usual gap, just short of a half, is mid-range.
    """
    mm, quarter = design.wavelength_mm, 0.25 / math.sqrt(design.spacer_permittivity)
    step = 10.0 ** math.floor(math.log10(mm / 1000))
    start = (math.floor(gap_wl / quarter - 0.4) + 0.4) * quarter
    least = (design.substrate_thickness_mm + design.strip_thickness_mm) / mm + LEAST_GAP_WL
    first = math.floor(max(start, least) * mm / step) + 1
    last = max(math.ceil((start + quarter) * mm / step) - 1, first + 1)
    return round(first * step, 9), round(last * step, 9), step


def _set_gap(design: Design, number: int, gap_mm: float) -> Changes:
    """Move every plane beyond the gap, so that the other gaps keep their size."""
    planes = planes_of(design.grids)
    before, beyond = planes[number - 1][0].position_wl, planes[number][0].position_wl
    shift = before + gap_mm / design.wavelength_mm - beyond
    rows = [grid.model_dump() for grid in design.grids]
    for row in rows:
        if row["position_wl"] >= beyond:
            row["position_wl"] = round(row["position_wl"] + shift, DECIMALS)
    return {"grids": rows}


PROBLEM = Problem(
    title="Metal-grid angular filter",
    summary="Design a stack of strip grids that passes an antenna's main beam and reflects its far "
    "side lobes.",
    source="Mailloux and Franchi, Rome Air Development Center report RADC-TR-79-10, 1979",
    method="Each plane is an infinite grid of strips, solved by Galerkin's method on its Floquet "
    "harmonics. Thick metal enters as wider thin strips, and its loss by Wheeler's rule. "
    "Planes are cascaded where no evanescent harmonic "
    "crosses a gap, and solved together elsewhere. Synthesis starts from a waveguide-filter "
    "prototype in f cos θ, and refines widths and gaps on the full-wave model. Every metric comes "
    "from a dense search of the final stack over angle, azimuth and frequency. The filter's edges "
    "and reflections between filter and antenna are left out.",
    design=Design,
    fields=Fields,
    result=Result,
    solve=solve,
    folder=Path(__file__).parent,
    examples={
        "grid-filter-copper": "Synthesis in copper",
        "grid-filter-dish": "Mailloux and Franchi's filter before a dish",
        "grid-filter": "The same filter, by their constant-current model",
        "grid-filter-converged": "The same filter, built to 0.1 mm",
        "grid-filter-synthesis": "Synthesis, centred for yield",
        "grid-filter-textbook": "The textbook design, unrefined",
        "grid-filter-printed": "Synthesis on film and foam",
        "grid-filter-laminate": "28 GHz on laminate, for a wanted yield",
        "grid-filter-coupled": "Close planes that couple",
    },
    plots={
        "cuts": Plot(
            "Transmission across the strips",
            figures.cuts,
            live=figures.live_cuts,
            mask=figures.mask,
            handles=figures.handles,
        ),
        "map": Plot("Transmission in (u, v)", figures.sky),
        "section": Plot("The stack, to scale", stack_figures.section),
        "antenna": Plot("The antenna's beam, before and after the filter", figures.antenna),
        "convergence": Plot.of_costs("Convergence", figures.convergence),
        "cone": Plot("The pass cone", figures.cone),
        "sweep": Plot("Transmission against frequency and angle", figures.sweep),
        "azimuths": Plot("Cuts at three azimuths", figures.azimuths),
        "models": Plot("Converged and constant strip current", figures.models),
        "susceptance": Plot("Susceptance of one grid", stack_figures.susceptance),
        "lengths": Plot("Tolerance on each length, taken alone", tolerance_figures.lengths),
        "permittivities": Plot(
            "Tolerance on each ε, taken alone", tolerance_figures.permittivities
        ),
        "tolerance": Plot("Transmission with all errors", tolerance_figures.spread),
        "trials": Plot("Trials with random errors", tolerance_figures.trials),
    },
    baseline=_baseline,
    actions=(Action("Edit this stack", _edit_this_stack, when=({"mode": "synthesise"},)),),
    knobs=_knobs,
    dependent_defaults=defaults.DEPENDENT_DEFAULTS,
    sliders=defaults.sliders,
    redraw=redraw,
)
