"""What every method hands back."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from arraydash.arrays import Complexes, Floats
from arraydash.arrays.delays import delay_phase
from arraydash.arrays.steps import Steps
from arraydash.results.requirement import Note

from ..inputs.design import Design
from ..inputs.specify import delays_ps


@dataclass(frozen=True)
class Found:
    """Excitations, and how a method got there."""

    weights: Complexes
    roots: Complexes | None = None
    """The roots, if the method knows them more exactly than the weights' polynomial gives them."""
    metrics: dict[str, Any] = field(default_factory=dict)
    costs: tuple[float, ...] = ()
    cost: str = ""
    """What the costs are, as a key of the convergence plot's titles."""
    path: Complexes | None = None
    flip_ranges_db: Floats | None = None
    converged: bool = True
    notes: tuple[Note, ...] = ()


def hardware_steps(design: Design) -> Steps:
    """Return the design's steps. A difference beam's weights cross zero, so their range is free."""
    is_limited = design.method == "minimax" and not design.is_difference
    range_db = design.max_range_db if is_limited else np.inf
    delayed = delay_phase(delays_ps(design), design.centre_ghz)
    return Steps(design.phase_bits or 0, design.amplitude_step_db or 0.0, range_db, delayed)
