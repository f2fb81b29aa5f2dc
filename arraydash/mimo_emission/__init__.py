"""Wideband MIMO radar emissions of constant envelope, with nulls in space and frequency."""

from .design import Design
from .result import Result
from .rows import Beam, Null
from .solver import solve
from .uploads import Waveforms, Window

__all__ = ["Beam", "Design", "Null", "Result", "Waveforms", "Window", "solve"]
