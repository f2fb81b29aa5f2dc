"""What a problem's layout module states, as ``PAGE``."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module

from arraydash import problems

CONVERGENCE = "Convergence"


@dataclass(frozen=True)
class Arrangement:
    """Where a problem's plots go. Its first plot is the main one, and the others are in tabs."""

    name: str
    """Short, for the navigation bar."""
    sketch: str
    """An SVG path in a box of 240 by 100, for the home page."""
    tabs: Mapping[str, Sequence[str]]
    """The plots of each tab, by its title. They come after Build, and before Convergence."""
    open_groups: Sequence[str]
    """The groups of controls that start unfolded."""
    below: Sequence[str] = ()
    """The plots of a tab called Plots, next to Build. One that has no place goes there too."""
    convergence: Sequence[str] = ("convergence",)
    """The plots of the Convergence tab."""
    sweep_key: str = "elements"
    """What the Sweep tab proposes to vary."""
    knobs_after: str | None = None
    """The field under whose control the problem's knobs go."""
    when_empty: Mapping[str, str] = field(default_factory=dict)
    """What brings a tab's plots, for a design that has none of them."""

    def plot_tabs(self, plots: Iterable[str]) -> dict[str, list[str]]:
        """The plots of each tab that has any, given the names of all."""
        _, *others = plots
        tabs = {title: list(names) for title, names in self.tabs.items()}
        free = [name for name in others if not any(name in names for names in tabs.values())]
        last = [*tabs.pop(CONVERGENCE, ()), *(name for name in self.convergence if name in free)]
        first = [name for name in dict.fromkeys([*self.below, *free]) if name in {*free} - {*last}]
        tabs = {"Plots": [*first, *tabs.pop("Plots", ())], **tabs, CONVERGENCE: last}
        return {title: names for title, names in tabs.items() if names}


def arrangement(key: str) -> Arrangement:
    return import_module(f".{problems.module_name(key)}", __package__).PAGE
