"""The base of every problem's result: a solution that can draw and save itself."""

from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import InputError, suggest
from .bundle import write_folder
from .problem import Problem
from .solution import DesignT, Solution

if TYPE_CHECKING:  # slow to load, and only `figure` needs it
    import plotly.graph_objects as go


class BaseResult(Solution[DesignT]):
    """Every problem's `Result` extends this class."""

    def figure(self, name: str | None = None) -> "go.Figure":
        """Return one of the page's plots, by default the main one. It shows in a notebook."""
        import plotly.graph_objects as go

        figures = Problem.of(self.design).figures(self)
        name = name or next(iter(figures))
        if name not in figures:
            raise InputError(f"There is no plot {name}. {suggest(name, figures)}")
        return go.Figure(figures[name]).update_layout(template="none", paper_bgcolor="white")

    def save(self, folder: str | Path) -> list[Path]:
        """Write the summary, the design, the report and every export; return their paths."""
        return write_folder(self, Path(folder))
