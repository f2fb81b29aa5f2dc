"""Common metals, foams and laminates. The manual gives the source of each value."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

StripMaterial = Literal["other", "copper", "aluminium", "brass", "yellow-brass", "stainless-steel"]
SpacerMaterial = Literal[
    "other", "air", "polystyrene-foam", "rohacell-31-hf", "rohacell-51-hf", "rohacell-71-hf"
]
SubstrateMaterial = Literal["other", "duroid-5880", "ro3003", "ro4003c", "ro4350b"]
OTHER = "other"
_FAR_RATIO = 2.0


@dataclass(frozen=True)
class Material:
    """A named material, and the values of its catalogue's keys."""

    label: str
    values: tuple[float, ...]
    frequency_ghz: float | None = None
    """The values were measured at this frequency. It is None if they hold at any."""

    def is_far_from(self, frequency_ghz: float) -> bool:
        """Return whether this frequency is over an octave from that of the values."""
        ratio = frequency_ghz / (self.frequency_ghz or frequency_ghz)
        return max(ratio, 1 / ratio) > _FAR_RATIO


@dataclass(frozen=True)
class Catalogue:
    """The choices of one key, each of which stands for values of the keys in ``numbers``."""

    key: str
    numbers: tuple[str, ...]
    entries: Mapping[str, Material]

    @property
    def choices(self) -> dict[str, str]:
        return {OTHER: "As given below"} | {name: each.label for name, each in self.entries.items()}

    def values(self, name: Any) -> dict[str, float]:
        """Return the keys and values of the named material, or nothing if it is not listed."""
        if not isinstance(name, str) or name not in self.entries:
            return {}
        return dict(zip(self.numbers, self.entries[name].values, strict=True))

    def name(self, design: Any) -> str:
        """Return the name of the material that has the design's numbers, or "other"."""
        given = tuple(getattr(design, key) for key in self.numbers)
        return next((name for name, each in self.entries.items() if each.values == given), OTHER)

    def label(self, design: Any) -> str:
        """Return the label of the material that has the design's numbers, if one does."""
        name = self.name(design)
        return "" if name == OTHER else self.entries[name].label


METALS = Catalogue(
    "strip_material",
    ("conductivity_s_per_m",),
    {
        "copper": Material("Copper", (5.8e7,)),
        "aluminium": Material("Aluminium", (3.816e7,)),
        "brass": Material("Brass (copper-rich)", (2.564e7,)),
        "yellow-brass": Material("Brass (65 % copper)", (1.59e7,)),
        "stainless-steel": Material("Stainless steel", (1.1e6,)),
    },
)
FOAMS = Catalogue(
    "spacer_material",
    ("spacer_permittivity", "spacer_loss_tangent"),
    {
        "air": Material("Air", (1.0, 0.0)),
        "polystyrene-foam": Material("Polystyrene foam", (1.03, 0.0001), 3),
        "rohacell-31-hf": Material("Rohacell 31 HF", (1.046, 0.0017), 10),
        "rohacell-51-hf": Material("Rohacell 51 HF", (1.067, 0.0041), 10),
        "rohacell-71-hf": Material("Rohacell 71 HF", (1.093, 0.0038), 10),
    },
)
LAMINATES = Catalogue(
    "substrate_material",
    ("substrate_permittivity", "substrate_loss_tangent"),
    {
        "duroid-5880": Material("RT/duroid 5880", (2.2, 0.0009), 10),
        "ro3003": Material("RO3003", (3.0, 0.001), 10),
        "ro4003c": Material("RO4003C", (3.55, 0.0027), 10),
        "ro4350b": Material("RO4350B", (3.66, 0.0037), 10),
    },
)
CATALOGUES = (METALS, FOAMS, LAMINATES)
