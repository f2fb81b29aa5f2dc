"""Side-lobe scrambling: information on one beam of a Fourier network, interference on the rest."""

from .design import Design
from .result import Result
from .solver import solve
from .uploads import Lens

__all__ = ["Design", "Lens", "Result", "solve"]
