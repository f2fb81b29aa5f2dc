"""The results of the tolerance analysis of a sequence."""

from dataclasses import dataclass, field
from typing import Any

from .recipe import Recipe
from .region import Region
from .tolerance import Outcome, Trials


@dataclass(frozen=True, eq=False)
class Assessment:
    """What the known errors, the paper's formula, the maps and the trials each show."""

    harmonics: tuple[int, ...] = ()
    """The listed harmonics that have a beam."""
    metrics: dict[str, Any] = field(default_factory=dict)
    present: Outcome | None = None
    recipe: Recipe | None = None
    recipe_applies: bool = True
    region: Region | None = None
    trials: Trials | None = None
