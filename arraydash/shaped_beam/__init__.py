"""Shaped beams from an evenly spaced line array, with the element's pattern compensated."""

from . import problem as problem
from .inputs.design import Design
from .inputs.uploads import Contour, Excitations
from .outputs.result import Result
from .solver import solve

__all__ = ["Contour", "Design", "Excitations", "Result", "solve"]
