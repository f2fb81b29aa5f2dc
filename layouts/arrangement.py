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
    sweep_key: str = "elements"
    """What the Sweep tab proposes to vary."""
    knobs_after: str | None = None
    """The field under whose control the problem's knobs go."""
    when_empty: Mapping[str, str] = field(default_factory=dict)
    """What brings a tab's plots, for a design that has none of them."""

    def plot_tabs(self, plots: Iterable[str]) -> dict[str, list[str]]:
        """Return the plots of each tab, given the names of all. No plot is left without a tab."""
        _, *others = plots
        tabs = {title: list(names) for title, names in self.tabs.items()}
        free = [name for name in others if not any(name in names for names in tabs.values())]
        convergence = tabs.pop(CONVERGENCE, [])
        if "convergence" in free:
            free.remove("convergence")
            convergence.append("convergence")
        tabs |= {"More plots": free, CONVERGENCE: convergence}
        return {title: names for title, names in tabs.items() if names}


def arrangement(key: str) -> Arrangement:
    """Return the ``PAGE`` of this problem's layout module."""
    return import_module(f".{problems.module_name(key)}", __package__).PAGE
