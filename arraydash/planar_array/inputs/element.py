"""``element_pattern_file``: one element's gain over the sphere, with its polarisation if known."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, Self

import numpy as np
from pydantic import model_validator

from arraydash.arrays.element import SphereElement
from arraydash.arrays.embedded import Spheres
from arraydash.arrays.polarisation import to_ludwig
from arraydash.arrays.sweep import Sweep
from arraydash.errors import InputError
from arraydash.inputs.upload import Option
from arraydash.patterns import FieldSphere, Sphere

_MAIN_LOBE_DB, _SAME_DB = 10, 0.5


class ElementSphere(Sphere):
    """A `Sphere` that also keeps the element's complex fields, if its file has them."""

    fields: FieldSphere | None = None
    """In the same axes as the gain. They give the polarisation alone."""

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
        """The user may have chosen one component's gain, which the whole field does not have."""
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
