"""Shaped beams from an evenly spaced line array, with the element's pattern compensated."""

from .design import Design
from .result import Result
from .solver import solve
from .uploads import Contour, Excitations

__all__ = ["Contour", "Design", "Excitations", "Result", "solve"]
