"""This module describes the planar array to the page and the command line."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from arraydash import as_built
from arraydash.arrays.directions import from_polar
from arraydash.as_built.hand_over import TO_CALIBRATION
from arraydash.errors import InputError
from arraydash.patterns import Pattern
from arraydash.results.hand_over import AntennaCut, to_grid_filter
from arraydash.results.problem import Action, Changes, Plot, Problem

from .inputs import clicks, defaults, specify
from .inputs.consistency import too_large_to_search
from .inputs.design import Design
from .inputs.fields import Fields
from .outputs import array_figures, coupling_figures, figures, polarisation_figures, table_figures
from .outputs.result import Result
from .solver import solve

_FAIL_HINT = "Click an element to fail or restore it"


def _baseline(design: Design) -> tuple[Changes, Changes]:
    """Return the changes that give the classical design, and ours, on one mask.

    An array that is too large for a synthesis compares a uniform taper with Taylor's.
    """
    if too_large_to_search(design):
        tapered = {"method": "taper", "taper": specify.fitting_taper(design)}
        return {"method": "taper", "taper": "uniform"}, tapered
    method = "thinned" if design.method == "thinned" else "pencil"
    method = "footprint" if design.has_footprint else method
    return {"method": method, "optimise": False}, {"method": method, "optimise": True}


def _antenna(result: Result) -> AntennaCut:
    """Return the cut against θ in the plane of the peak, for the grid filter."""
    design, theta, phi = result.design, result.cut_angles_deg(), result.cut_planes_deg()[0]
    level = result.levels_dbi(from_polar(theta, phi))["directivity_dbi"]
    name = f"planar array at φ = {phi:g}°"
    pattern = Pattern.from_samples(theta, np.maximum(level, level.max() - 100), name)
    frequency_ghz, width_wl = design.known_frequency_ghz, max(specify.widths_wl(design))
    return AntennaCut(pattern, frequency_ghz, frequency_ghz and width_wl * design.length_unit[1])


def _for_calibration(result: Result) -> Changes:
    if result.design.shares_weights or result.design.has_delays:
        raise InputError(
            "A calibration corrects each element's own attenuator and phase shifter. It cannot "
            "take subarrays that share a weight, or time delays."
        )
    return TO_CALIBRATION.values(result)


PROBLEM = Problem(
    title="Planar array",
    summary="Design a panel's steered beams and codebook, with their coverage and EIRP, or "
    "synthesise a minimum-SLL beam, a thinned array or a footprint.",
    source="Taylor, IRE Transactions on Antennas and Propagation, 1955 and 1960, and Bayliss, Bell "
    "System Technical Journal, 1968 (the tapers; the syntheses are ours)",
    method="The pattern is the exact sum of the ports' fields, each times its "
    "weight. Directivity is integrated over the whole sphere, and each side lobe, null and "
    "ripple is climbed to its true extreme. A pencil beam's side lobes are minimised as a convex "
    "problem, whose dual proves a bound. A footprint's least directivity is maximised under its "
    "mask from several starts, which proves no optimum. With embedded patterns, a coupling "
    "matrix or dipoles, each port has its own field, and the syntheses design on those. Every "
    "beam is measured at the centre of the band and at its edges.",
    design=Design,
    fields=Fields,
    result=Result,
    solve=solve,
    folder=Path(__file__).parent,
    examples={
        "planar-array-taylor": "A steered 10 GHz panel",
        "planar-array-beams": "A 28 GHz codebook with its coverage and EIRP",
        "planar-array-subarrays": "Subarrays with true time delay",
        "planar-array-monopulse": "Monopulse: sum and difference beams",
        "planar-array-errors": "A round aperture with errors and failures",
        "planar-array-pencil": "The minimum side-lobe level, with a null",
        "planar-array-coupled": "The same on coupled dipoles",
        "planar-array-envelope": "A terminal under a side-lobe envelope",
        "planar-array-thinned": "A thinned array",
        "planar-array-scan": "Active reflection of dipoles at a wide scan",
        "planar-array-repair": "Repair after twelve failures",
        "planar-array": "An L-shaped footprint",
        "planar-array-phase": "The same by phase alone",
        "planar-array-isoflux": "Isoflux from low orbit",
        "planar-array-sunflower": "Element positions and pattern from files",
    },
    plots={
        "map": Plot(
            "Pattern",
            figures.main_map,
            live=figures.live_map,
            on_click=clicks.on_map,
            on_lasso=clicks.on_outline,
            hint="Click to steer, or to choose a table's beam. For a footprint, draw round it or "
            "click its corners",
            mask=figures.main_mask,
            handles=clicks.handles,
            layout=lambda design: {"dragmode": figures.drag_mode(design)},
        ),
        "amplitudes": Plot(
            "Amplitudes", array_figures.amplitudes, on_click=clicks.on_aperture, hint=_FAIL_HINT
        ),
        "phases": Plot(
            "Phases", array_figures.phases, on_click=clicks.on_aperture, hint=_FAIL_HINT
        ),
        "delays": Plot("Time delays", array_figures.delays),
        "monopulse": Plot("Sum and difference", figures.monopulse),
        "band_cuts": Plot("Cuts across the band", figures.band_cuts),
        "theta_cuts": Plot("Cuts against θ", figures.theta_cuts),
        "cuts": Plot("Cuts against u and v", figures.cuts),
        "ripple": Plot("Ripple over the footprint", figures.ripple),
        "solid": Plot("Pattern in three dimensions", figures.solid),
        "grating": Plot("Grating lobes", array_figures.grating_lobes),
        "polarisation": Plot("Co- and cross-polar cut", polarisation_figures.cut),
        "cross_polar": Plot("Cross-polar pattern", polarisation_figures.cross_polar_map),
        "axial_ratio": Plot("Axial ratio", polarisation_figures.axial_ratio_map),
        "reflection": Plot("Active reflection of each port", coupling_figures.reflection),
        "scan_reflection": Plot("Reflection against scan", coupling_figures.scan_reflection),
        "scan_gain": Plot("Realised gain against scan", coupling_figures.scan_gain),
        **as_built.array_plots(lambda result: result.port_levels),
        "coverage": Plot("Coverage of the beam table", table_figures.coverage),
        "steered_map": Plot("Pattern of the chosen beam", figures.steered_map),
        "beam_sidelobes": Plot("SLL of each beam", table_figures.beam_sidelobes),
        "beam_yields": Plot("Yield of each beam", table_figures.beam_yields),
        "sidelobe_spread": Plot("SLL with random errors", array_figures.sidelobe_spread),
        "directivity_spread": Plot(
            "Directivity with random errors", array_figures.directivity_spread
        ),
        "convergence": Plot("Convergence", figures.convergence, live=figures.live_convergence),
    },
    baseline=_baseline,
    hand_overs=(replace(TO_CALIBRATION, values=_for_calibration), to_grid_filter(_antenna)),
    baseline_name="Classical design",
    dependent_defaults=defaults.DEPENDENT_DEFAULTS,
    sliders=defaults.sliders,
    actions=(
        Action(
            "Restore all elements",
            lambda result: {"failed_elements": []},
            when=({"failed_elements": True},),
        ),
    ),
)
