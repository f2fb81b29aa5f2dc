"""An antenna's pattern over the whole sphere."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from .. import plots
from ..arrays import Complexes, Floats
from ..errors import InputError
from ..inputs.design import input_errors
from ..inputs.packed import LETTERS, pack, unpack
from ..inputs.subsets import unchosen_frequency
from ..inputs.upload import Option, Sentence, Upload, nearest
from .choices import MEANINGS, TAKES, SphereChoices
from .readers import FORMATS
from .resampling import DEPTH_DB, grid, sampler
from .sphere_reading import MAX_NUMBERS, SphereReading


class Sphere(Upload):
    """Power gain in dB, at any offset, over θ and φ, with the boresight along z.

    `load` reads it from any pattern file. What the file lacks is filled in, and `doubts` says how.
    Each method takes the frequency nearest to the one given, or without one the first.

    Examples
    --------
    >>> from arraydash.patterns import Sphere
    >>> rows = [f"{t},{p},{7 - t / 6}" for t in range(0, 181, 30) for p in range(0, 360, 45)]
    >>> text = "\\n".join(["theta_deg,phi_deg,gain_dbi", *rows])
    >>> sphere = Sphere.read(text.encode(), "patch.csv")
    >>> sphere.whole, round(float(sphere.gain()(60, 10)), 2)
    (True, -3.0)
    """

    meanings: ClassVar[tuple[str, ...]] = MEANINGS
    takes: ClassVar[str] = TAKES
    has_frequencies: ClassVar[bool] = True
    _wants_phase: ClassVar[bool] = False

    shape: tuple[int, int]
    """The numbers of θ and of φ."""
    data: str = Field(max_length=LETTERS * MAX_NUMBERS)
    """The packed levels, or the two fields' real and imaginary parts, by frequency, θ and φ."""
    frequencies_ghz: tuple[float, ...] = Field(default=(), max_length=1000)
    """The frequencies in rising order. There are none if the file states none."""
    has_phase: bool = False
    whole: bool = True
    """Whether the file itself covers the sphere."""
    format: str = Field(default="", max_length=40)
    unit: str = Field(default="dB", max_length=40)
    choices: SphereChoices = SphereChoices()
    notes: tuple[Sentence, ...] = Field(default=(), max_length=30)

    @model_validator(mode="after")
    def _fills_its_grid(self) -> Self:
        if min(self.shape) < 4 or np.abs(self._layers()).max() > (1e16 if self.has_phase else 1e3):
            raise InputError("a sphere needs four angles or more each way, and levels in dB.")
        if min(self.frequencies_ghz, default=1) <= 0:
            raise InputError("a sphere's frequencies must be above 0.")
        return self

    @classmethod
    def offer(
        cls, data: bytes, name: str, choices: Mapping[str, Any]
    ) -> tuple[Self, Sequence[Option]]:
        reading = SphereReading(data, name, choices, phase=cls._wants_phase)
        values = np.ascontiguousarray([layer.values for layer in reading.layers])
        with input_errors(cls, f"{name}: "):
            sphere = cls(
                name=name[-255:],
                shape=values.shape[1:3],
                data=pack(values.view(float)),
                frequencies_ghz=tuple(f for layer in reading.layers if (f := layer.frequency_ghz)),
                has_phase=reading.has_phase,
                whole=reading.whole,
                format=reading.file.format,
                unit=reading.unit,
                choices=SphereChoices(**reading.used),
                notes=tuple(dict.fromkeys(reading.guesses.notes))[:30],
                warnings=tuple(dict.fromkeys(reading.guesses.warnings))[:30],
            )
        return sphere, reading.options

    def _layers(self) -> Floats:
        parts = (4,) if self.has_phase else ()
        return unpack(self.data, len(self.frequencies_ghz) or 1, *self.shape, *parts)

    def _layer(self, frequency_ghz: float | None) -> Floats:
        return self._layers()[nearest(self.frequencies_ghz, frequency_ghz)]

    @property
    def theta_deg(self) -> Floats:
        """Return the grid's θ, in even steps from 0° to 180°."""
        return grid(*self.shape)[0]

    @property
    def phi_deg(self) -> Floats:
        """Return the grid's φ, in even steps from 0° to one step short of 360°."""
        return grid(*self.shape)[1]

    def gain_db(self, frequency_ghz: float | None = None) -> Floats:
        """Return the gain in `unit`, shape (θ, φ). It is nowhere over 80 dB under the peak."""
        layer = self._layer(frequency_ghz)
        level = 10 * np.log10((layer**2).sum(axis=-1) + 1e-300) if self.has_phase else layer
        return np.maximum(level, level.max() - DEPTH_DB)

    def gain(self, frequency_ghz: float | None = None) -> Callable[[Floats, Floats], Floats]:
        """Return the function that interpolates `gain_db` at any θ and φ in degrees."""
        return sampler(self.gain_db(frequency_ghz))

    def held_ghz(self, frequency_ghz: float | None) -> float | None:
        held = self.frequencies_ghz
        return held[nearest(held, frequency_ghz)] if held else None

    def facts(self) -> list[str]:
        used, held, level = self.choices, self.frequencies_ghz, self.gain_db()
        band = f"{len(held)} frequencies, {held[0]:g} to {held[-1]:g} GHz" if held[1:] else None
        source = [FORMATS.get(self.format, self.format), band or used.frequency]
        ring, turn = np.unravel_index(level.argmax(), level.shape)
        return [
            " · ".join(filter(None, [*source, used.variation, used.column])),
            f"{'A whole sphere' if self.whole else 'Part of a sphere'}"
            f"{', with phase' if self.has_phase else ''}, kept in steps of "
            f"{self.theta_deg[1]:.3g}° by {self.phi_deg[1]:.3g}°",
            f"Peak {level.max():.2f} {self.unit} at θ = {self.theta_deg[ring]:.4g}°, "
            f"φ = {self.phi_deg[turn]:.4g}°{f', at {held[0]:g} GHz' if band else ''}",
            *self.notes,
        ]

    def cautions(
        self, frequency_ghz: float | None = None, span_deg: tuple[float, float] = (-90, 90)
    ) -> list[str]:
        found = super().cautions(frequency_ghz)
        if frequency_ghz is None and self.frequencies_ghz[1:]:
            found.append(f"{self.name}: {unchosen_frequency(f'{self.frequencies_ghz[0]:g} GHz')}")
        return found

    def preview(self) -> plots.Figure:
        gain, peak = self.gain(), self.gain_db().max()
        theta = np.r_[-self.theta_deg[:0:-1], self.theta_deg]
        traces = [
            plots.line(theta, gain(theta, np.array(phi)), f"φ = {phi}°", color=color, width=1.5)
            for phi, color in zip((0, 90), plots.COLORS, strict=False)
        ]
        level = plots.axis(f"Level ({self.unit})", (peak - 42, peak + 3))
        return plots.figure(traces, plots.axis("From boresight (°)", None, dtick=90), level)


class FieldSphere(Sphere):
    """A `Sphere` that keeps E_θ and E_φ, if its file has phase. Its z is the file's, unless chosen.

    Examples
    --------
    >>> from arraydash.patterns import FieldSphere
    >>> text = "0 180 5\\n0 315 8\\n" + "1 0 0 0\\n" * 40
    >>> feed = FieldSphere.read(text.encode(), "monopole.ffd")
    >>> feed.has_phase, feed.fields()[0].shape
    (True, (37, 24))
    """

    _wants_phase: ClassVar[bool] = True

    def fields(self, frequency_ghz: float | None = None) -> tuple[Complexes, Complexes]:
        """Return E_θ and E_φ, each of shape (θ, φ). |E_θ|² + |E_φ|² is the gain, in `unit`."""
        if not self.has_phase:
            raise InputError(
                f"{self.name} has no phase. Export complex fields: .cut, .ffd or .ffe."
            )
        fields = self._layer(frequency_ghz).view(complex)
        return fields[..., 0], fields[..., 1]
