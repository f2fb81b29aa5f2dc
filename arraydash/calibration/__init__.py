"""The calibration of a built array: its channel errors, and the codes that correct them."""

from arraydash.as_built import PanelExcitations
from arraydash.as_built.uploads.mask import Mask

from . import problem as problem
from .inputs.design import Design
from .inputs.measurements import Measurements
from .inputs.states import States
from .inputs.uploads import Settings
from .outputs.result import Result
from .solver import solve

__all__ = [
    "Design",
    "Mask",
    "Measurements",
    "PanelExcitations",
    "Result",
    "Settings",
    "States",
    "solve",
]
