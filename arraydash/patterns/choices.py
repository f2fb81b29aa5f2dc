"""What a user may choose in reading a pattern file."""

import re
from collections.abc import Sequence
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, field_validator

from ..errors import InputError, shown
from ..inputs import guesses
from ..inputs.headers import match
from ..inputs.upload import AmbiguousFileError, Option
from .series import Scale
from .stated import frequency_label, hertz, stated_frequency

SCALES = {"db": "dB", "power": "Linear power", "field": "Linear field"}
MEANINGS = (
    *("angle (deg)", "angle (rad)", "theta (deg)", "phi (deg)", "azimuth (deg)", "elevation (deg)"),
    *("sin θ", "time (s)", "gain (dBi)", "level (dB)", "loss (dB)", "power (linear)"),
    *("amplitude (linear)", "phase (deg)", "frequency (GHz)", "frequency (MHz)", "polarisation"),
)
TAKES = (
    "a pattern: a table of angles and levels, a solver's far field (HFSS, CST, FEKO, NEC, GRASP), "
    "or a planning file (MSI/Planet, NSMA)"
)
AXES = {
    "theta=0:180,phi=0:360": "θ 0–180 down, φ across",
    "phi=0:360,theta=0:180": "φ down, θ 0–180 across",
    "theta=0:90,phi=0:360": "θ 0–90 down, φ across",
    "phi=0:360,theta=0:90": "φ down, θ 0–90 across",
    "elevation=-90:90,azimuth=-180:180": "El down, az across",
    "azimuth=-180:180,elevation=-90:90": "Az down, el across",
}


class Choices(BaseModel):
    """The user's choices for a cut.

    None leaves a choice to the file, or to a guess that is shown.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    frequency: str | None = Field(default=None, max_length=500)
    variation: str | None = Field(default=None, max_length=500)
    column: str | None = Field(default=None, max_length=500)
    plane: str | None = Field(default=None, max_length=500)
    angle_column: str | None = Field(default=None, max_length=500)
    axes: str | None = Field(default=None, max_length=500)
    angles: str | None = Field(default=None, max_length=500)
    first_row: Literal["frequencies", "levels"] | None = None
    theta_from: Literal["zenith", "horizon"] | None = None
    scale: Scale | None = None
    radians: bool | None = None
    boresight_deg: float | None = Field(default=None, ge=-360, le=360)
    mirror: bool | None = None
    symmetric: bool | None = None

    @field_validator("frequency", "variation", "column", "plane", "angle_column", mode="before")
    @classmethod
    def _numbers_are_names(cls, value: Any) -> Any:
        return str(value) if type(value) in (int, float) else value

    @field_validator("scale", "first_row", "theta_from", mode="before")
    @classmethod
    def _any_case(cls, value: Any) -> Any:
        return value.lower() if isinstance(value, str) else value


class SphereChoices(Choices):
    """The user's choices for a sphere, which also orient it."""

    boresight_axis: Literal["+z", "-z", "+x", "-x", "+y", "-y"] | None = None
    """The file's axis along which the antenna looks."""
    turn_deg: float | None = Field(default=None, ge=-360, le=360)
    """The antenna is turned by this angle about its boresight, from x towards y."""

    @field_validator("boresight_axis", mode="before")
    @classmethod
    def _any_spelling(cls, value: Any) -> Any:
        text = value.strip().lower().replace("−", "-") if isinstance(value, str) else value
        return f"+{text}" if text in ("x", "y", "z") else text


def question(text: str, option: Option, answers: str) -> AmbiguousFileError:
    """Return the error that asks ``text``, and says how to answer it away from the page."""
    how = f"Give --{option.key} on the command line, or {option.key} beside path in a design"
    return guesses.question(text, option, f"{how}: {answers}.")


def pick(key: str, wanted: str, offered: Sequence[str], name: str) -> str:
    """Return the offered value that the user means, however it was spelt, or raise `InputError`."""
    if wanted in offered:
        return wanted
    for spelling in _spellings(key, wanted):
        found = [value for value in offered if _bare(value) == _bare(spelling)]
        if found:
            return found[0]
    if key not in ("frequency", "plane"):
        near = [value for value in offered if match([value], [wanted]) is not None]
        if len(near) == 1:
            return near[0]
    listed = "; ".join(offered[:12]) + ("; …" if len(offered) > 12 else "")
    remedy = f"Choose from {listed}" if listed else "It has none to choose"
    raise InputError(f"{name} has no {key} {shown(wanted)}. {remedy}.")


def _bare(text: str) -> str:
    return re.sub(r"[\s'\"°]|deg", "", text.lower().replace("φ", "phi").replace("θ", "theta"))


def _spellings(key: str, wanted: str) -> list[str]:
    if key == "frequency" and (label := stated_frequency(wanted)):
        # A file may give its frequencies no unit.
        return [label, *(f"{hertz(label) / unit:.9g}" for unit in (1e9, 1e6))]
    axis, equals, text = _bare(wanted).rpartition("=")
    try:
        value = float(text)
    except ValueError:
        return [wanted]
    if key == "frequency":
        return [frequency_label(value, unit) for unit in ("ghz", "mhz", "hz", "")]
    if key == "plane":
        axes = [axis] if equals else ["phi", "azimuth"]
        return [f"{name}={angle:g}" for name in axes for angle in (value, value % 360)]
    return [wanted, f"column {value:g}"]
