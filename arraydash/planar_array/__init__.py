"""This package designs planar arrays: tapered beams, beam tables, minimum SLL and footprints."""

from arraydash.as_built import Coupling, EmbeddedSpheres, PanelExcitations

from . import problem as problem
from .inputs.design import Design
from .inputs.positions import Positions
from .inputs.rows import Corner, EnvelopePoint, Null
from .inputs.uploads import Footprint
from .outputs.result import Result
from .solver import solve

__all__ = [
    "Corner",
    "Coupling",
    "Design",
    "EmbeddedSpheres",
    "EnvelopePoint",
    "Footprint",
    "Null",
    "PanelExcitations",
    "Positions",
    "Result",
    "solve",
]
