"""What a problem's layout module states, as ``PAGE``."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module

from arraydash import problems


@dataclass(frozen=True)
class Arrangement:
    """Where a problem's plots go. Its first plot is the main one, at the top."""

    name: str
    """Short, for the navigation bar."""
    sketch: str
    """An SVG path in a box of 240 by 100, for the home page."""
    below: Sequence[str]
    """The plots under the main one, always in view."""
    tabs: Mapping[str, Sequence[str]]
    """The other plots, by the title of their tab."""
    open_groups: Sequence[str]
    """The groups of controls that start unfolded."""
    sweep_key: str = "elements"
    """What the Sweep tab proposes to vary."""
    knobs_after: str | None = None
    """The field under whose control the problem's knobs go."""
    when_empty: Mapping[str, str] = field(default_factory=dict)
    """What brings a tab's plots, for a design that has none of them."""


def arrangement(key: str) -> Arrangement:
    return import_module(f".{problems.module_name(key)}", __package__).PAGE
