"""One cut of an antenna's pattern."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from .. import plots
from ..arrays import Floats
from ..errors import InputError
from ..inputs.design import input_errors
from ..inputs.packed import LETTERS, pack, unpack
from ..inputs.subsets import BandUpload
from ..inputs.upload import Option, Sentence, nearest
from .choices import MEANINGS, TAKES, Choices
from .cut import merged, peak_angle
from .readers import FORMATS
from .reading import Reading
from .selection import in_symbols
from .stated import frequency_label, gigahertz

MAX_POINTS = 100_000
_WIDE_GAP_DEG = 20
_MOST_IN_BAND = 50_000
_MOST_FREQUENCIES = 101


class Pattern(BandUpload):
    """One cut of an antenna's power gain, in dB at any offset, against the angle from boresight.

    Parameters
    ----------
    theta_deg, gain_db : sequence of float, shape (angles,)
        The cut needs five angles or more, which rise within −180° to 180°. `load` reads them from
        a file, and `from_samples` takes them in any order.

    Examples
    --------
    >>> from arraydash import Pattern
    >>> cut = Pattern.from_samples([0, 45, 90, 270, 315], [7, 4, -5, -5, 4], "patch")
    >>> cut.theta_deg
    (-90.0, -45.0, 0.0, 45.0, 90.0)
    >>> float(cut.relative_db(45))
    -3.0
    """

    meanings: ClassVar[tuple[str, ...]] = MEANINGS
    takes: ClassVar[str] = TAKES
    has_frequencies: ClassVar[bool] = True

    theta_deg: tuple[float, ...] = Field(max_length=MAX_POINTS)
    gain_db: tuple[float, ...] = Field(max_length=MAX_POINTS)
    format: str = Field(default="", max_length=40)
    """The format of the file that the cut came from. The fields below say how it was read."""
    unit: str = Field(default="dB", max_length=40)
    choices: Choices = Choices()
    notes: tuple[Sentence, ...] = Field(default=(), max_length=30)
    band_ghz: tuple[float, ...] = Field(default=(), max_length=_MOST_FREQUENCIES)
    band: str = Field(default="", max_length=LETTERS * _MOST_IN_BAND)
    """The packed levels at each of ``band_ghz``, among which the design's frequency chooses."""

    @model_validator(mode="after")
    def _is_a_cut(self) -> Self:
        theta = np.array(self.theta_deg)
        if theta.size != len(self.gain_db) or theta.size < 5:
            raise InputError("a pattern needs five angles or more, each with a level.")
        if np.any(np.diff(theta) <= 0) or np.abs(theta).max() > 180:
            raise InputError("a pattern's angles must rise, within −180° to 180°.")
        band = unpack(self.band, len(self.band_ghz), theta.size)
        if np.abs(self.gain_db).max() > 1000 or np.abs(band).max(initial=0) > 1000:
            raise InputError("a pattern's levels must be in dB, within ±1000.")
        return self

    @classmethod
    def from_samples(cls, theta_deg: ArrayLike, gain_db: ArrayLike, name: str) -> Self:
        """Make a cut from angles in any order and any turn.

        Levels at one angle are averaged in dB.
        """
        angles, levels = merged(np.asarray(theta_deg, float), np.asarray(gain_db, float))
        return cls(name=name, theta_deg=angles.tolist(), gain_db=levels.tolist())

    @classmethod
    def offer(
        cls, data: bytes, name: str, choices: Mapping[str, Any]
    ) -> tuple[Self, Sequence[Option]]:
        reading = Reading(data, name, choices)
        return cls._from_reading(reading), reading.options

    @classmethod
    def _from_reading(cls, reading: Reading) -> Self:
        band = reading.band(min(_MOST_IN_BAND // reading.theta_deg.size, _MOST_FREQUENCIES))
        with input_errors(cls, f"{reading.name}: "):
            return cls(
                name=reading.name[-255:],
                theta_deg=reading.theta_deg.tolist(),
                gain_db=reading.gain_db.tolist(),
                format=reading.file.format,
                unit=reading.unit,
                choices=Choices(**reading.used),
                notes=tuple(reading.guesses.notes),
                warnings=tuple(reading.guesses.warnings),
                frequency_warning=reading.frequency_warning,
                band_ghz=tuple(band),
                band=pack(list(band.values())),
            )

    def relative_db(self, theta_deg: ArrayLike) -> Floats:
        """Return the gain in dB relative to the cut's peak, at these angles.

        It is interpolated by straight lines in dB, and the end values are held beyond the samples.
        """
        return np.interp(np.asarray(theta_deg), self.theta_deg, self.gain_db) - max(self.gain_db)

    def coverage_warnings(self, start_deg: float = -90, stop_deg: float = 90) -> list[str]:
        """Return the warnings of angles that the cut lacks, and of guesses in reading it."""
        return self.cautions(None, (start_deg, stop_deg))

    def held_ghz(self, frequency_ghz: float | None) -> float | None:
        return gigahertz(self.choices.frequency or "")

    def tuned(self, frequency_ghz: float) -> Self:
        if not self.band_ghz:
            return self
        index = nearest(self.band_ghz, frequency_ghz)
        changes = self._with_frequency_settled()
        if self.band_ghz[index] != self.held_ghz(None):
            levels = unpack(self.band, len(self.band_ghz), -1)[index].round(4)
            label = frequency_label(self.band_ghz[index], "ghz")
            changes["gain_db"] = tuple(levels.tolist())
            changes["choices"] = self.choices.model_copy(update={"frequency": label})
        return self.model_copy(update=changes)

    def cautions(
        self, frequency_ghz: float | None = None, span_deg: tuple[float, float] = (-90, 90)
    ) -> list[str]:
        gaps = [f"{self.name} {gap}" for gap in self._gaps(*span_deg)]
        return gaps + super().cautions(frequency_ghz)

    def _gaps(self, start_deg: float, stop_deg: float) -> list[str]:
        theta, found = np.array(self.theta_deg), []
        steps = np.diff(theta)
        usual = np.median(steps)
        # A full turn lists one of ±180° only, or neither.
        slack = 1.01 * usual if 360 - np.ptp(theta) <= 1.01 * usual else 1e-6
        if theta[0] > start_deg + slack or theta[-1] < stop_deg - slack:
            found.append(
                f"covers only {theta[0]:g}° to {theta[-1]:g}°. "
                "Beyond that its end values are held, so levels there are a guess."
            )
        steps[(theta[1:] <= start_deg) | (theta[:-1] >= stop_deg)] = 0
        widest = steps.argmax()
        if steps[widest] > max(_WIDE_GAP_DEG, 4 * usual):
            found.append(
                f"has no samples between {theta[widest]:g}° and {theta[widest + 1]:g}°, "
                "so levels there are a guess."
            )
        return found

    def facts(self) -> list[str]:
        theta, gain, used = np.array(self.theta_deg), np.array(self.gain_db), self.choices
        source = [FORMATS.get(self.format, self.format), used.frequency, used.variation]
        source += [used.column, used.plane and in_symbols(used.plane)]
        applied = {
            f"linear {used.scale} converted to dB": used.scale in ("power", "field"),
            "radians converted to degrees": used.radians,
            f"boresight at the file's {used.boresight_deg or 0:g}°": used.boresight_deg,
            "mirrored": used.mirror,
        }
        changes = ", ".join(text for text, is_so in applied.items() if is_so)
        lines = [
            " · ".join(filter(None, source)),
            f"{theta.size} angles, {theta[0]:g}° to {theta[-1]:g}°",
            f"Peak {gain.max():.2f} {self.unit} at {peak_angle(theta, gain) + 0:g}°",
            changes[:1].upper() + changes[1:],
        ]
        return [line for line in lines if line] + list(self.notes)

    def preview(self) -> plots.Figure:
        peak = max(self.gain_db)
        depth = min(max(peak - min(self.gain_db), 3), 60)
        trace = plots.line(self.theta_deg, self.gain_db, self.name, width=1.5)
        ticks = {"dtick": 90} if self.theta_deg[-1] - self.theta_deg[0] > 200 else {}
        level = plots.axis(f"Level ({self.unit})", (peak - 1.05 * depth, peak + 0.08 * depth))
        return plots.figure([trace], plots.axis("From boresight (°)", None, **ticks), level)
