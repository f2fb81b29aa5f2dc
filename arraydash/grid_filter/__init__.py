"""Angular filters made of metal strip grids: full-wave analysis, and synthesis."""

from . import problem as problem
from .inputs.design import Design
from .inputs.rows import Grid
from .outputs.result import Result
from .solver import solve

__all__ = ["Design", "Grid", "Result", "solve"]
