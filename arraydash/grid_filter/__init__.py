"""Angular filters made of metal strip grids: full-wave analysis, and synthesis."""

from .design import Design
from .result import Result
from .rows import Grid
from .solver import solve

__all__ = ["Design", "Grid", "Result", "solve"]
