"""Wideband MIMO radar emissions of constant envelope, with nulls in space and frequency."""

from . import problem as problem
from .inputs.design import Design
from .inputs.rows import Beam, Null
from .inputs.uploads import Waveforms, Window
from .outputs.result import Result
from .solver import solve

__all__ = ["Beam", "Design", "Null", "Result", "Waveforms", "Window", "solve"]
