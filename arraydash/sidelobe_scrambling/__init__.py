"""Side-lobe scrambling: information on one beam of a Fourier network, interference on the rest."""

from . import problem as problem
from .inputs.design import Design
from .inputs.uploads import Lens
from .outputs.result import Result
from .solver import solve

__all__ = ["Design", "Lens", "Result", "solve"]
