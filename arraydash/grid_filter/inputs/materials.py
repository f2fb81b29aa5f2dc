"""Common metals, foams and laminates. The manual gives the source of each value."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

StripMaterial = Literal["other", "copper", "aluminium", "brass", "stainless-steel"]
SpacerMaterial = Literal[
    "other", "air", "polystyrene-foam", "rohacell-31-hf", "rohacell-51-hf", "rohacell-71-hf"
]
SubstrateMaterial = Literal["other", "duroid-5880", "ro3003", "ro4003c", "ro4350b"]
OTHER = "other"


@dataclass(frozen=True)
class Catalogue:
    """The choices of one key, each as its label and the values of the keys that it stands for."""

    key: str
    numbers: tuple[str, ...]
    entries: Mapping[str, tuple[str, tuple[float, ...]]]

    @property
    def choices(self) -> dict[str, str]:
        return {OTHER: "As given below"} | {name: each[0] for name, each in self.entries.items()}

    def values(self, name: Any) -> dict[str, float]:
        """Empty unless the name is a listed one."""
        if not isinstance(name, str) or name not in self.entries:
            return {}
        return dict(zip(self.numbers, self.entries[name][1], strict=True))

    def name(self, design: Any) -> str:
        """Of the entry that has the design's numbers."""
        given = tuple(getattr(design, key) for key in self.numbers)
        return next((name for name, each in self.entries.items() if each[1] == given), OTHER)

    def label(self, design: Any) -> str:
        name = self.name(design)
        return "" if name == OTHER else self.entries[name][0]


METALS = Catalogue(
    "strip_material",
    ("conductivity_s_per_m",),
    {
        "copper": ("Copper", (5.8e7,)),
        "aluminium": ("Aluminium", (3.816e7,)),
        "brass": ("Brass", (2.564e7,)),
        "stainless-steel": ("Stainless steel", (1.1e6,)),
    },
)
FOAMS = Catalogue(
    "spacer_material",
    ("spacer_permittivity", "spacer_loss_tangent"),
    {
        "air": ("Air", (1.0, 0.0)),
        "polystyrene-foam": ("Polystyrene foam", (1.03, 0.0001)),
        "rohacell-31-hf": ("Rohacell 31 HF", (1.046, 0.0017)),
        "rohacell-51-hf": ("Rohacell 51 HF", (1.067, 0.0041)),
        "rohacell-71-hf": ("Rohacell 71 HF", (1.093, 0.0038)),
    },
)
LAMINATES = Catalogue(
    "substrate_material",
    ("substrate_permittivity", "substrate_loss_tangent"),
    {
        "duroid-5880": ("RT/duroid 5880", (2.2, 0.0009)),
        "ro3003": ("RO3003", (3.0, 0.001)),
        "ro4003c": ("RO4003C", (3.55, 0.0027)),
        "ro4350b": ("RO4350B", (3.66, 0.0037)),
    },
)
CATALOGUES = (METALS, FOAMS, LAMINATES)
