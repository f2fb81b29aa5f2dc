"""Planar arrays: tapered beams and beam tables, least side lobes, and contoured footprints."""

from . import problem as problem
from .inputs.design import Design
from .inputs.rows import Corner, Null
from .inputs.uploads import Footprint, Positions
from .outputs.result import Result
from .solver import solve

__all__ = ["Corner", "Design", "Footprint", "Null", "Positions", "Result", "solve"]
