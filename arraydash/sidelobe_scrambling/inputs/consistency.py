"""The faults of a design that lie between its fields."""

import math

import numpy as np

from arraydash import as_built
from arraydash.errors import InputError, Remedy
from arraydash.message import Message, Quantity

from .fields import Fields

_DEEPEST_ELEMENT_DB = -60
_WORST_CONDITION = 1e6


def check(design: Fields) -> None:
    """Raise `InputError` at the first fault."""
    if design.interference_frac == 1:
        raise InputError(
            Message(
                "{interference_frac=} leaves no power for the information. It must be below 1.",
                design,
            ),
            "interference_frac",
        )
    as_built.check(design)
    if design.steer_deg is None:
        _check_port(design)
    element, lens = design.element_pattern_file, design.lens_file
    if element and element.relative_db(design.wanted_deg) < _DEEPEST_ELEMENT_DB:
        raise InputError(
            f"{element.name} is over {-_DEEPEST_ELEMENT_DB} dB below its peak in the wanted "
            f"direction, {design.wanted_deg:.1f}°. Steer elsewhere, or check its boresight.",
            "element_pattern_file",
        )
    if lens and design.calibrate and np.linalg.cond(lens.matrix) > _WORST_CONDITION:
        raise InputError(
            Message(
                "{calibrate} needs ports with independent beams, and {name} is singular. Look "
                "for a repeated port or a dead element.",
                name=lens.name,
            ),
            "calibrate",
        )


def _check_port(design: Fields) -> None:
    highest = design.elements // 2
    visible = min(highest, math.floor(design.aperture_wl + 1e-9))
    if abs(design.port) > visible:
        nearest = max(min(design.port, visible), -visible)
        fault = "is not in visible space" if abs(design.port) <= highest else "does not exist"
        raise InputError(
            Message(
                "{port=} {fault} with {count} ports at {spacing}. The visible ports are {visible}.",
                design,
                fault=fault,
                count=design.elements,
                spacing=Quantity("spacing_wl", design.spacing_wl),
                visible=Quantity("port", -visible, visible),
            ),
            "port",
            Remedy(f"Use port {nearest}", {"port": nearest}),
        )
