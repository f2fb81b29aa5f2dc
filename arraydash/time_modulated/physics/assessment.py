"""All that is found of a sequence's phase tolerance."""

from dataclasses import dataclass, field
from typing import Any

from .recipe import Recipe
from .region import Region
from .tolerance import Outcome, Trials


@dataclass(frozen=True, eq=False)
class Assessment:
    harmonics: tuple[int, ...] = ()
    """Those of the listed ones that have a beam."""
    metrics: dict[str, Any] = field(default_factory=dict)
    present: Outcome | None = None
    recipe: Recipe | None = None
    recipe_applies: bool = True
    region: Region | None = None
    trials: Trials | None = None
