"""The diagnosis of why a pattern misses its mask."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from arraydash.arrays.grating import SKIRT, is_on_a_copy, visible_lobes
from arraydash.arrays.lattice import Lattice
from arraydash.message import Message

from ..inputs import specify
from ..inputs.design import Design
from ..physics.beams import Beam, Beams
from ..physics.measure import Measurement


def judged(design: Design, beam: Beam) -> tuple[Measurement, ...]:
    """Return the beam's patterns that must keep the mask: at the band's edges only if strict."""
    return beam.patterns if design.strict else beam.patterns[:1]


def missing(design: Design, beams: Beams) -> list[Measurement]:
    """Return every pattern that must keep its mask, and does not."""
    return [each for beam in beams.all for each in judged(design, beam) if not each.passes]


def _is_on_a_copy(grid: Lattice, pattern: Measurement) -> bool:
    """Return whether the worst side lobe is on a copy of the beam, or on that copy's skirt."""
    mask, lobe = pattern.mask, pattern.worst_lobe
    if not math.isfinite(lobe.level_db):
        return False
    if not mask.states_main_lobe:
        return is_on_a_copy(
            grid, lobe.at, mask.steer, mask.freq_ratio, SKIRT + abs(mask.difference)
        )
    sources = lobe.at - grid.grating_offsets() / mask.freq_ratio
    return not mask.side_region.contains(sources[np.abs(sources) < 1]).all()


def is_grating_lobe(design: Design, pattern: Measurement) -> bool:
    """Return whether the worst side lobe is a grating lobe of the elements, or its skirt."""
    grid = specify.lattice(design)
    return grid is not None and _is_on_a_copy(grid, pattern)


def is_quantisation_lobe(design: Design, pattern: Measurement) -> bool:
    """Return whether the worst side lobe is a grating lobe of the subarrays' centres."""
    is_split = pattern.mask.freq_ratio != 1 and design.element_steering != design.subarray_steering
    if not (design.has_subarrays and (design.shares_weights or is_split)):
        return False
    grid, sizes = specify.lattice(design), (design.subarray_columns, design.subarray_rows)
    return grid is not None and _is_on_a_copy(grid.of_subarrays(*sizes), pattern)


def grating_lobes_in_view(design: Design, pattern: Measurement) -> np.ndarray:
    """Return the u + jv of each copy of the beam whose peak is in view, the nearest first."""
    if not (grid := specify.lattice(design)):
        return np.empty(0, complex)
    return visible_lobes(grid, pattern.mask.aim, pattern.mask.freq_ratio)


def explain(
    design: Design, pattern: Measurement, metrics: Mapping[str, Any], blames_steps: bool
) -> str:
    """Return the cause of this pattern's miss, and what to change."""
    return _of_hardware(design, pattern, blames_steps) or _of_method(design, pattern, metrics)


def _of_hardware(design: Design, pattern: Measurement, blames_steps: bool) -> str | None:
    if blames_steps:
        text = "The weights meet the mask until they are put on the hardware's steps."
        if design.search_codes:
            return text + " The codes were searched, and these are the best that were found."
        return text + Message(" They were rounded, and {search_codes} may do better.")
    if is_grating_lobe(design, pattern):
        is_whole = grating_lobes_in_view(design, pattern).size
        return ("A grating lobe" if is_whole else "The edge of a grating lobe") + Message(
            " is in view: lower {spacing_x_wl} and {spacing_y_wl}, or scan less far."
        )
    if is_quantisation_lobe(design, pattern):
        return (
            "That is a quantisation lobe of the subarrays. Make them smaller, or give their "
            "elements weights and steering like those of their centres."
        )
    if design.delay_step_ps and design.has_delays and pattern.mask.freq_ratio != 1:
        return Message("Rounding the delays raises the side lobes there, so lower {delay_step_ps}.")
    return None


def _of_method(design: Design, pattern: Measurement, metrics: Mapping[str, Any]) -> str:
    if design.given and not design.beams_az_deg:
        return "These are your own weights. A synthesis on this model may do better."
    if not pattern.mask.states_main_lobe:
        return _of_taper(design)
    if not design.optimise:
        return "This is the classical design, with no search."
    if design.failed_elements and not design.reoptimise:
        return "The weights were found before the elements failed."
    if pattern.mask.freq_ratio != 1 and not design.strict:
        return Message("With {strict} on, the search designs for the whole band.")
    if design.method == "footprint":
        free = ", control the amplitudes too" if design.is_phase_only else ""
        return Message(
            "Widen {transition_uv}, enlarge the array{free}, or relax a limit.", free=free
        )
    if design.method == "thinned":
        return Message(
            "Widen {mainlobe_u} and {mainlobe_v}, or drive more sites of a larger array."
        )
    return _of_pencil(design, metrics)


def _of_taper(design: Design) -> str:
    if design.method == "thinned":
        return Message(
            "The sites were chosen for the steered beam, so raise {steer_theta_deg} to the table's "
            "widest scan."
        )
    if design.beams_az_deg:
        return "Deepen the taper, or scan less far."
    if design.failed_elements:
        return Message(
            "Failed elements raise the side lobes. {method=pencil} can make up for them."
        )
    return Message("Deepen the taper, or try {method=pencil}.")


def efficiency_frac(metrics: Mapping[str, Any]) -> float:
    """Return the figure that the floor on the efficiency limits."""
    if "difference_slope_frac" in metrics:
        return float(metrics["difference_slope_frac"] ** 2)
    return float(metrics["taper_efficiency_frac"])


def _of_pencil(design: Design, metrics: Mapping[str, Any]) -> str:
    bound_db, proof, lower = metrics.get("sidelobe_bound_db"), "", Message("")
    if bound_db is not None and bound_db > design.sidelobe_db:
        proof = f"No weights can do better than {bound_db:.1f} dB. "
    if efficiency_frac(metrics) < design.min_efficiency_frac + 0.02:
        lower = Message(", lower {min_efficiency_frac}")
    return proof + Message(
        "Widen {mainlobe_u} and {mainlobe_v}{lower}, or enlarge the array.", lower=lower
    )
