"""The upload ``element_pattern_file`` holds one element's gain, over the sphere or in one cut."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import model_validator

from ... import plots
from ...arrays import Floats
from ...arrays.element import CutElement, Element, SphereElement
from ...arrays.embedded import Spheres
from ...arrays.polarisation import to_ludwig
from ...arrays.sweep import Sweep
from ...errors import InputError
from ...inputs.upload import Option, Upload
from ...patterns import FieldSphere, Pattern, Sphere
from ...patterns.element import element_gain

_MAIN_LOBE_DB, _SAME_DB = 10, 0.5


class ElementSphere(Sphere):
    """A `Sphere` that also keeps the element's complex fields, if its file has them."""

    fields: FieldSphere | None = None
    """The complex fields, in the same axes as the gain. They give the polarisation alone."""

    @model_validator(mode="before")
    @classmethod
    def _takes_any_sphere(cls, value: Any) -> Any:
        if isinstance(value, FieldSphere) and value.has_phase:
            return dict(value) | {"fields": value}
        return dict(value) if isinstance(value, Sphere) else value

    @classmethod
    def offer(
        cls, data: bytes, name: str, choices: Mapping[str, Any]
    ) -> tuple[Self, Sequence[Option]]:
        sphere, options = super().offer(data, name, choices)
        axes = {"boresight_axis": sphere.choices.boresight_axis or "+z"}
        with suppress(InputError):  # the gain serves without them
            fields = FieldSphere.offer(data, name, {**choices, **axes})[0]
            if fields.has_phase and sphere._is_total_of(fields, choices.get("near_ghz")):
                return sphere.model_copy(update={"fields": fields}), options
        return sphere, options

    def _is_total_of(self, fields: FieldSphere, frequency_ghz: float | None) -> bool:
        """Return whether the gain is that of these fields, and not of one chosen component."""
        level_db = self.gain_db(frequency_ghz)
        total_db = fields.gain(frequency_ghz)(self.theta_deg[:, None], self.phi_deg[None])
        return bool(
            np.std((level_db - total_db)[level_db > level_db.max() - _MAIN_LOBE_DB]) < _SAME_DB
        )

    def facts(self) -> list[str]:
        known = "Its polarisation is known" if self.fields else "Its polarisation is not known"
        return [*super().facts(), known]

    def element(self, frequency_ghz: float | None) -> SphereElement:
        """Return the element at the nearest of the file's frequencies."""
        vector = None
        if fields := self.fields:
            ludwig = to_ludwig(*fields.fields(frequency_ghz), np.radians(fields.phi_deg))
            samples = Sweep.of((1.0,), np.moveaxis(ludwig, 0, -1)[None, None])
            vector = Spheres(fields.theta_deg, samples, fields.phi_deg)
        return SphereElement(self.gain(frequency_ghz), self.gain_db(frequency_ghz).max(), vector)


class ElementPattern(Upload):
    """One element's pattern, for a problem that serves both lines and panels.

    A file with several planes is kept as a sphere, unless one ``plane`` is chosen.
    """

    meanings: ClassVar[tuple[str, ...]] = Pattern.meanings
    takes: ClassVar[str] = Pattern.takes
    has_frequencies: ClassVar[bool] = True

    cut: Pattern | None = None
    sphere: ElementSphere | None = None

    @model_validator(mode="before")
    @classmethod
    def _takes_any_pattern(cls, value: Any) -> Any:
        if isinstance(value, Pattern | Sphere):
            return {"name": value.name, "cut" if isinstance(value, Pattern) else "sphere": value}
        return value

    @model_validator(mode="after")
    def _holds_one(self) -> Self:
        if bool(self.cut) == bool(self.sphere):
            raise InputError("it must hold either a cut or a sphere.")
        return self

    @classmethod
    def offer(
        cls, data: bytes, name: str, choices: Mapping[str, Any]
    ) -> tuple[Self, Sequence[Option]]:
        if choices.keys().isdisjoint({"boresight_axis", "turn_deg"}):
            cut, options = Pattern.offer(data, name, choices)
            is_for_a_cut = not choices.keys().isdisjoint({"plane", "boresight_deg", "mirror"})
            if is_for_a_cut or all(option.key != "plane" for option in options):
                return cls.model_validate(cut), options
        sphere, options = ElementSphere.offer(data, name, choices)
        return cls.model_validate(sphere), options

    @property
    def _held(self) -> Upload:
        held = self.cut or self.sphere
        assert held
        return held

    def tuned(self, frequency_ghz: float) -> Self:
        return self.model_copy(update={"cut": self.cut and self.cut.tuned(frequency_ghz)})

    def facts(self) -> list[str]:
        return self._held.facts()

    def doubts(self) -> list[str]:
        return self._held.doubts()

    def cautions(
        self, frequency_ghz: float | None = None, span_deg: tuple[float, float] = (-90, 90)
    ) -> list[str]:
        found = [*self._held.cautions(frequency_ghz, span_deg), *super().cautions()]
        return list(dict.fromkeys(found))

    def preview(self) -> plots.Figure | None:
        return self._held.preview()


@lru_cache(maxsize=8)
def element_of(file: ElementPattern, frequency_ghz: float | None, is_panel: bool) -> Element:
    """Return the element of a file. For a panel, a cut is turned about broadside."""
    if file.sphere:
        return file.sphere.element(frequency_ghz)
    gain_db = element_gain(file.cut, smooth=True)
    if not is_panel:
        return CutElement(gain_db)

    def turned_db(theta_deg: Floats, phi_deg: Floats) -> Floats:
        share = np.cos(np.radians(phi_deg) / 2) ** 2
        return share * gain_db(theta_deg) + (1 - share) * gain_db(-theta_deg)

    return SphereElement(turned_db, float(gain_db(np.linspace(-90, 90, 181)).max()))
