"""Time-modulated arrays: harmonic patterns, phase tolerance and switching sequences."""

from .design import Design
from .measured import HarmonicPatterns
from .result import Result
from .sequence_file import Pulse, SequenceFile
from .solver import solve

__all__ = ["Design", "HarmonicPatterns", "Pulse", "Result", "SequenceFile", "solve"]
