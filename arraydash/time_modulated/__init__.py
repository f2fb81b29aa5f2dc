"""Time-modulated arrays: harmonic patterns, phase tolerance and switching sequences."""

from . import problem as problem
from .inputs.design import Design
from .inputs.rows import Pulse
from .inputs.uploads.harmonics import HarmonicPatterns
from .inputs.uploads.sequence import SequenceFile
from .outputs.result import Result
from .solver import solve

__all__ = ["Design", "HarmonicPatterns", "Pulse", "Result", "SequenceFile", "solve"]
