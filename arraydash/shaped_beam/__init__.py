"""Shaped beams from a line array, with its element, coupling and hardware taken into account."""

from arraydash.as_built import Coupling, EmbeddedPatterns, Excitations

from . import problem as problem
from .inputs.design import Design
from .inputs.uploads import Contour
from .outputs.result import Result
from .solver import solve

__all__ = ["Contour", "Coupling", "Design", "EmbeddedPatterns", "Excitations", "Result", "solve"]
