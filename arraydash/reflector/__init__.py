"""Doubly curved reflectors with a cosecant-squared beam, by physical optics."""

from . import problem as problem
from .inputs.design import Design
from .inputs.uploads import Surface
from .outputs.result import Result
from .solver import solve

__all__ = ["Design", "Result", "Surface", "solve"]
