"""Doubly curved reflectors with a cosecant-squared beam, by physical optics."""

from .design import Design
from .result import Result
from .solver import solve
from .uploads import Surface

__all__ = ["Design", "Result", "Surface", "solve"]
