"""The one path for guesses: each is asked about, or is a warning until the user has chosen.

A reader that must assume something which could change a design calls `Guesses.choose` if the user
can pick among options, and `Guesses.warn` if they settle it in another way. Where no assumption is
likely enough, it raises `question`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from ..arrays import Floats
from ..errors import InputError, shown
from .header_parser import Scale, Sense

Choice = bool | float | str
RADIANS_REACH = 7
"""Angles that go further than this, a little over 2π, are in degrees."""
_LISTED = 12


@dataclass(frozen=True)
class Option:
    """One choice in reading a file: a keyword of ``read``, and a control on the import panel."""

    key: str
    label: str
    kind: Literal["choice", "number", "switch"]
    value: Choice | None
    """The value that was used, or None while the user has yet to choose."""
    choices: Mapping[str, str] = field(default_factory=dict)
    """The label of each value on offer."""


class AmbiguousFileError(InputError):
    """The file can be read in more than one way, and only the user knows which.

    ``asked`` is the question alone, for the page, where the message's way to answer is no use.
    """

    def __init__(self, message: str, options: Sequence[Option] = (), asked: str = "") -> None:
        super().__init__(message)
        self.asked = asked or message
        self.options = tuple(options)


def question(text: str, option: Option, how_to_answer: str = "") -> AmbiguousFileError:
    """Return the error that asks ``text``.

    The page shows the option; a design file gives its key.
    """
    listed = ", ".join(list(option.choices)[:_LISTED]) or "a number"
    how_to_answer = how_to_answer or f"Give {option.key} beside path in a design: {listed}."
    return AmbiguousFileError(f"{text} {how_to_answer}", [option], asked=text)


@dataclass
class Guesses:
    """All that was assumed in reading one file."""

    notes: list[str] = field(default_factory=list)
    """The assumptions that cannot change a design. They show on the import panel alone."""
    warnings: list[str] = field(default_factory=list)
    """The assumptions that can change a design. They go with the data into every result."""
    options: list[Option] = field(default_factory=list)
    unchosen: set[str] = field(default_factory=set)
    """The keys of the options whose values `choose` had to guess."""

    def warn(self, *texts: str) -> None:
        """Add each of these warnings, unless it is there already."""
        self.warnings += [text for text in dict.fromkeys(texts) if text not in self.warnings]

    def offer(self, option: Option) -> None:
        """Put a control on the import panel, in place of any other with its key."""
        self.options = [*(each for each in self.options if each.key != option.key), option]

    def choose(self, option: Option, choices: Mapping[str, Any], name: str, text: str) -> Option:
        """Offer an option, and return it with the user's choice as its value.

        If ``choices`` holds none, the option keeps its own value, which is the guess, and ``text``
        becomes a warning. If that value is None too, ``text`` is asked as a question.
        """
        if (wanted := choices.get(option.key)) is not None:
            option = replace(option, value=_offered(option, wanted, name))
        elif option.value is None:
            raise question(text, option)
        else:
            self.unchosen.add(option.key)
            self.warn(text)
        self.offer(option)
        return option


def _offered(option: Option, wanted: Any, name: str) -> Choice:
    """Return the offered value that the user means, in any case, or raise `InputError`."""
    if option.kind == "switch" and isinstance(wanted, bool):
        return wanted
    is_number = type(wanted) in (int, float) and abs(wanted) < 1e15
    if option.kind == "number" and is_number:
        return float(wanted)
    text = f"{wanted:g}" if is_number else str(wanted).strip().lower()
    for value in option.choices:
        if value.lower() == text:
            return value
    listed = "; ".join(list(option.choices)[:_LISTED])
    remedy = {"choice": f"Choose from {listed}", "number": "Give a number"}
    raise InputError(
        f"{name} has no {option.key} {shown(wanted)}. "
        f"{remedy.get(option.kind, 'Give true or false')}."
    )


def looks_like_radians(angles: Floats) -> bool | None:
    """Judge angles that have no unit: True for radians, False for degrees, None to ask.

    Radians show by being whole degrees, or by ending at π/2, π or 2π. That is still a guess.
    """
    reach = np.abs(angles).max(initial=0)
    if not 0.02 < reach < RADIANS_REACH or (angles == angles.round()).all():
        return False
    as_degrees = np.degrees(angles)
    is_whole = reach > 0.7 and np.abs(as_degrees - as_degrees.round()).max() < 0.03
    ends_at_pi = min(abs(reach - turns * np.pi) for turns in (0.5, 1, 2)) < 0.004
    return True if is_whole or ends_at_pi else None


def unstated_scale(
    levels: Floats, sense: Sense | None = None, *, are_weights: bool = False
) -> Scale | None:
    """Judge levels that have no unit, or return None to ask.

    ``sense`` is what their header suggests. Weights are usually linear, and may be negative.
    """
    low, high = (levels.min(), levels.max()) if levels.size else (0, 0)
    if high <= 0 and (low < 0 or not sense):
        return "db"
    if are_weights and sense != "power":
        return "db" if low < -1.5 * high else "field"
    # The side lobes of a signed field stay under its peak of about one.
    if low < 0 and (low < -1 or high > 1.5 or sense == "power"):
        return "db"
    return sense if are_weights or (low >= 0 and high <= 1.5) else None


def unlike_decibels(levels: Floats, *, is_loss: bool, is_relative: bool) -> str:
    """Say how a column headed dB contradicts its header, or return "" if it does not.

    The words follow the column's name in a warning.

    ``is_relative`` says that its unit is plain dB, not dBi or dBm.
    """
    levels = levels[np.isfinite(levels)]
    low, high = levels.min(initial=np.inf), levels.max(initial=-np.inf)
    if is_loss:
        return "is a negative loss, so it is taken as a gain below 0 dB." if high <= 0 > low else ""
    if 0 <= low < 0.7 and high == 1:
        return "is headed dB, but runs from 0 to exactly 1, as linear levels do."
    is_clipped = levels.size > 32 and np.mean(levels == 0) > 0.2  # at the floor of a plot
    if is_relative and low == 0 and high > 2 and not is_clipped:
        return "is taken as a gain, but rises from 0 dB as a loss does. If so, head it as a loss."
    return ""
