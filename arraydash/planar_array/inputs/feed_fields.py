"""The settings of the feed: subarrays, and steering by true time delay."""

from typing import Any

from arraydash.inputs import common
from arraydash.inputs.settings import setting

from .array_fields import MAX_SIDE

_GROUP = "Time delay and subarrays"
_STEERING = {"phase": "Phase shifters", "delay": "True time delay"}

ELEMENT_STEERING = setting(
    "phase",
    "Element steering",
    "Choose what steers each element, relative to its subarray's centre if there are subarrays. A "
    "beam that is steered by phase squints across the band, and true time delay holds it still. "
    "With none, a subarray's elements are all in phase.",
    group=_GROUP,
    choices={**_STEERING, "none": "None within a subarray"},
)
DELAY_STEP = common.delay_step(
    _GROUP, ({"element_steering": "delay"}, {"subarray_steering": "delay"})
)
SUBARRAY_STEERING = setting(
    "phase",
    "Subarray steering",
    "Choose what steers the centres of the subarrays. One delay for each subarray removes the "
    "squint, but raises quantisation lobes at the edges of the band.",
    group=_GROUP,
    choices=_STEERING,
)
ELEMENT_WEIGHTS = setting(
    True,
    "Weight each element",
    "If this is off, each subarray has one weight, and its elements are only steered. A taper then "
    "spans the subarrays.",
    group=_GROUP,
)


def subarray_size(lines: str, axis: str) -> Any:
    """Return the setting of a subarray's number of columns or of rows."""
    help = (
        f"Each subarray has this many elements along {axis}. The number must divide the array's "
        f"{lines}."
    )
    return setting(1, f"Subarray {lines}", help, group=_GROUP, limits=(1, MAX_SIDE))
