"""The upload ``embedded_patterns_file`` holds each element's pattern among the others."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from ... import plots
from ...arrays import Complexes, Floats, planes
from ...arrays.factor import field_db
from ...arrays.origins import has_own_origins, neighbour_steps_wl
from ...arrays.polarisation import to_ludwig
from ...arrays.ports import Ports
from ...errors import InputError
from ...inputs.archive import Members, is_zip
from ...inputs.upload import MAX_SET_BYTES, Option, Sentence
from . import far_fields, spheres, table
from .samples import Samples
from .swept import MAX_ELEMENTS, MAX_SPHERE_VALUES, MAX_VALUES, Swept, packed

MAX_ANGLES = 7201
_FEWEST_ANGLES = 5
_LEAST_SPAN_DEG = 30  # of a pattern that can tell where its element is
_COARSEST_DEG, _COARSEST_SPHERE_DEG = 15, 10
_TOO_COARSE = "Its angles are up to {:g}° apart. For low side lobes, export steps of 5° or less."
_HIGHEST_GAIN_DBI = 25
_SWITCHES = {"reverse": "Number from the other end", "conjugate": "Time goes as e^(−jωt)"}


class EmbeddedPatterns(Swept):
    """Each element's co-polar field against θ, at each frequency. Its square is realised gain.

    `load` reads a table or a solver's far fields, and `from_fields` takes arrays. With one
    angle it is a calibration of the channels.

    Examples
    --------
    >>> from arraydash.shaped_beam import EmbeddedPatterns
    >>> EmbeddedPatterns.from_fields([0], [[1], [0.9j], [1.1]]).elements
    3
    """

    several: ClassVar[bool] = True
    max_bytes: ClassVar[int] = MAX_SET_BYTES
    meanings: ClassVar[tuple[str, ...]] = table.MEANINGS
    switches: ClassVar[tuple[str, ...]] = tuple(_SWITCHES)

    theta_deg: tuple[float, ...] = Field(min_length=1, max_length=MAX_ANGLES)
    is_gain: bool = True
    """Whether the levels are realised gain, and not only relative to each other."""
    origins_mm: tuple[float, ...] = Field(default=(), max_length=MAX_ELEMENTS)
    """Each element's origin along the array, if the file lists one for each."""
    positions_wl: tuple[float, ...] = Field(default=(), max_length=MAX_ELEMENTS)
    """The positions that a table lists. Real phase centres can lie 0.2 λ from these."""
    port_numbers: tuple[int, ...] = Field(default=(), max_length=MAX_ELEMENTS)
    """The number of each element's port in the files; empty if port n is element n."""
    exported_ports: int = Field(default=0, ge=0, le=100_000)
    """How many ports the solver exported, of which these may be one row; 0 if it is not known."""
    notes: tuple[Sentence, ...] = Field(default=(), max_length=30)

    @model_validator(mode="after")
    def _is_a_set_of_cuts(self) -> Self:
        angles = len(self.theta_deg)
        if np.any(np.diff(self.theta_deg) <= 0) or np.abs(self.theta_deg).max() > 180:
            raise InputError("the angles must rise, within −180° to 180°.")
        if 1 < angles < _FEWEST_ANGLES:
            raise InputError("a pattern needs five angles or more, and a calibration one.")
        self._check_shape(self._values_each)
        numbers = set(self.port_numbers)
        if self.port_numbers and not len(numbers) == len(self.port_numbers) == self.elements:
            raise InputError("it must give every element a port number of its own, or none.")
        if self.exported_ports and not (
            numbers and numbers <= {*range(1, self.exported_ports + 1)}
        ):
            raise InputError("its port numbers must run from 1 to the number of exported ports.")
        if {len(self.origins_mm), len(self.positions_wl)} - {0, self.elements}:
            raise InputError("it must list an origin for every element, or for none.")
        if (silent := ~self.values.any(axis=2).all(axis=0)).any():
            raise InputError(f"element {silent.argmax() + 1} radiates nothing.")
        return self

    @classmethod
    def from_fields(
        cls,
        theta_deg: ArrayLike,
        fields: ArrayLike,
        frequencies_ghz: Sequence[float] = (),
        name: str = "embedded patterns",
    ) -> Self:
        """Make the upload from fields of shape (elements, angles), or with frequencies first."""
        values = np.array(fields, complex, ndmin=3)
        return cls._of(Samples(np.asarray(theta_deg), np.array(frequencies_ghz), values), name)

    @classmethod
    def offer(
        cls, data: bytes, name: str, choices: Mapping[str, Any]
    ) -> tuple[Self, Sequence[Option]]:
        files: Mapping[str, bytes] = {name: data}
        if is_zip(data):
            members = Members(data, name, limit=cls.max_bytes)
            files = files if "[Content_Types].xml" in members else members  # a workbook
        samples = cls._read_samples(files, name, choices)
        switches = {key: label for key, label in _SWITCHES.items() if key in cls.switches}
        options = samples.options + [
            Option(key, label, "switch", bool(choices.get(key))) for key, label in switches.items()
        ]
        cls.check_choices(choices, name, *(option.key for option in options))
        notes = [label for key, label in switches.items() if choices.get(key)]
        samples = replace(samples, notes=samples.notes + notes)
        if choices.get("reverse"):
            samples = samples.reversed()
        if choices.get("conjugate"):
            samples = replace(samples, fields=samples.fields.conj())
        return cls._of(samples, name), options

    @classmethod
    def _read_samples(
        cls, files: Mapping[str, bytes], name: str, choices: Mapping[str, Any]
    ) -> Samples:
        return far_fields.read(files, name, choices) or table.read_cuts(files, name, choices)

    @classmethod
    def _of(cls, samples: Samples, name: str) -> Self:
        flat = samples.fields.reshape(*samples.fields.shape[:2], -1)
        stored = packed(flat, name, MAX_SPHERE_VALUES if samples.sphere else MAX_VALUES)
        is_plausible = abs(field_db(np.abs(flat).max())) <= _HIGHEST_GAIN_DBI
        return cls(
            theta_deg=samples.theta_deg.tolist(),
            frequencies_ghz=samples.frequencies_ghz.tolist(),
            is_gain=samples.is_gain and bool(is_plausible),
            origins_mm=samples.origins_mm,
            positions_wl=samples.positions_wl,
            port_numbers=samples.port_numbers,
            port_names=samples.port_names,
            exported_ports=samples.exported_ports,
            notes=tuple(samples.notes),
            warnings=tuple(samples.warnings[:30]),
            **samples.sphere,
            **stored,
        )

    @property
    def ports(self) -> Ports:
        """Return the port of each element, as the solver's files know it."""
        # Designs that were saved before ports had numbers record a reversal in their notes alone.
        if not self.port_numbers and _SWITCHES["reverse"] in self.notes:
            return Ports(tuple(range(self.elements, 0, -1)))
        return Ports(self.port_numbers, self.port_names)

    @property
    def _values_each(self) -> int:
        """Return how many values each element has at each frequency."""
        return len(self.theta_deg)

    @property
    def has_positions(self) -> bool:
        """Return whether the angles span enough to tell where the elements are."""
        front = np.clip(self.theta_deg, -90, 90)
        return bool(np.ptp(front) >= _LEAST_SPAN_DEG)

    def steps_wl(self, frequency: int) -> Floats:
        """Return the distance from each element to the next at this frequency's index, if known."""
        if not self.has_positions:
            return np.array([])
        steps = neighbour_steps_wl(np.array(self.theta_deg), self.values[frequency])
        is_listed = self.positions_wl and not has_own_origins(steps)
        return np.diff(self.positions_wl) if is_listed else steps

    def facts(self) -> list[str]:
        theta, peak_db = self.theta_deg, field_db(np.abs(self.values).max())
        angles = f"{len(theta)} angles, {theta[0]:g}° to {theta[-1]:g}°"
        return [
            f"{self.elements} elements, {self.frequencies_in_words()}",
            angles if len(theta) > 1 else f"One angle, {theta[0]:g}°, as in a calibration",
            f"Peak {peak_db:.2f} dBi" if self.is_gain else "The levels are relative",
            *self.notes,
        ]

    def doubts(self) -> list[str]:
        theta, found = self.theta_deg, list(self.warnings)
        if len(theta) > 1 and (theta[0] > -90 or theta[-1] < 90):
            found.append(
                f"It covers only {theta[0]:g}° to {theta[-1]:g}°. Beyond that its end values are "
                "held, so levels there are a guess."
            )
        if (widest := np.diff(np.clip(theta, -90, 90)).max(initial=0)) > _COARSEST_DEG:
            found.append(_TOO_COARSE.format(widest))
        return found

    def preview(self) -> plots.Figure:
        levels = field_db(self.values[len(self.values) // 2])
        level = plots.axis("Level (dB)", (levels.max() - 25, levels.max() + 1))
        if len(self.theta_deg) == 1:
            trace = plots.markers(np.arange(self.elements) + 1, levels[:, 0], self.name)
            return plots.figure([trace], plots.axis("Element"), level)
        rows = np.unique(np.linspace(0, self.elements - 1, 16).astype(int))
        traces = [plots.line(self.theta_deg, levels[n], f"Element {n + 1}", width=1) for n in rows]
        return plots.figure(traces, plots.axis("θ (°)"), level)


class EmbeddedSpheres(EmbeddedPatterns):
    """Each port's field over θ and φ, with both components. Its square is realised gain.

    `load` reads a table or a solver's far fields, and `from_spheres` takes arrays. A table with
    one row for each element is a calibration of the channels.

    Examples
    --------
    >>> import numpy as np
    >>> from arraydash.planar_array import EmbeddedSpheres
    >>> theta, phi = np.arange(0, 91, 10), np.arange(0, 360, 10)
    >>> e_theta = np.ones((4, theta.size, 1)) * np.cos(np.radians(phi))
    >>> e_phi = np.ones((4, theta.size, 1)) * -np.sin(np.radians(phi))
    >>> EmbeddedSpheres.from_spheres(theta, phi, e_theta, e_phi).elements
    4
    """

    meanings: ClassVar[tuple[str, ...]] = table.SPHERE_MEANINGS
    switches: ClassVar[tuple[str, ...]] = ("conjugate",)

    phi_deg: tuple[float, ...] = Field(default=(), max_length=MAX_ANGLES)
    """The samples' φ, which rise once round. A table of cuts or a calibration has none."""
    is_polarised: bool = True
    """Whether the file gives both components. A single one is kept as E_y."""
    facing: tuple[float, float, float] = (0, 0, 1)
    """The array's broadside, in the axes of the file."""
    places_mm: tuple[tuple[float, float, float], ...] = Field(default=(), max_length=MAX_ELEMENTS)
    """Each port's x, y and z in the axes of the file, if it lists them."""

    @model_validator(mode="after")
    def _is_a_set_of_spheres(self) -> Self:
        if self.phi_deg and (fault := spheres.fault(np.array(self.theta_deg), self.phi_deg)):
            raise InputError(f"it {fault}")
        if (
            len(self.places_mm) not in (0, self.elements)
            or np.abs([0, *np.ravel(self.places_mm)]).max() > 1e9
        ):
            raise InputError("it must list a position for every element, or for none.")
        if abs(np.linalg.norm(self.facing) - 1) > 1e-6:
            raise InputError("facing must be a unit vector.")
        return self

    @classmethod
    def from_spheres(
        cls,
        theta_deg: ArrayLike,
        phi_deg: ArrayLike,
        e_theta: ArrayLike,
        e_phi: ArrayLike,
        frequencies_ghz: Sequence[float] = (),
        name: str = "embedded patterns",
    ) -> Self:
        """Make the upload from fields of shape (elements, θ, φ), or with frequencies first.

        θ rises from 0°, to 180° or to 90° with nothing behind. φ rises once round.
        """
        parts = np.array(e_theta, complex, ndmin=4), np.array(e_phi, complex, ndmin=4)
        fields = np.moveaxis(to_ludwig(*parts, np.radians(phi_deg)), 0, -1)
        sphere = {"phi_deg": np.asarray(phi_deg).tolist()}
        samples = Samples(np.asarray(theta_deg), np.array(frequencies_ghz), fields, sphere=sphere)
        return cls._of(samples, name)

    @classmethod
    def _read_samples(
        cls, files: Mapping[str, bytes], name: str, choices: Mapping[str, Any]
    ) -> Samples:
        return spheres.read(files, name, choices) or table.read_spheres(files, name, choices)

    @property
    def _values_each(self) -> int:
        return len(self.theta_deg) * (2 * len(self.phi_deg) or 1)

    @property
    def spheres(self) -> Complexes:
        """Return Ludwig's E_x and E_y, shape (frequencies, elements, θ, φ, 2)."""
        return self.values.reshape(-1, self.elements, len(self.theta_deg), len(self.phi_deg), 2)

    @property
    def axes(self) -> Floats:
        """Return the array's x, y and z as rows, in the axes of the file."""
        return planes.axes_facing(np.array(self.facing))

    def facts(self) -> list[str]:
        if not self.phi_deg:
            return super().facts()
        peak_db = field_db(np.linalg.norm(self.spheres, axis=-1).max())
        steps = f"{np.diff(self.theta_deg).max():.3g}° by {np.diff(self.phi_deg).max():.3g}°"
        return [
            f"{self.elements} ports, {self.frequencies_in_words()}",
            f"θ up to {self.theta_deg[-1]:g}°, kept in steps of {steps}",
            f"Peak {peak_db:.2f} dBi" if self.is_gain else "The levels are relative",
            *self.notes,
        ]

    def doubts(self) -> list[str]:
        if not self.phi_deg:
            return super().doubts()
        found, last = list(self.warnings), self.theta_deg[-1]
        if last not in (90, 180):
            found.append(f"It ends at θ = {last:g}°, and nothing is taken to radiate beyond that.")
        widest = max(np.diff(self.theta_deg).max(), np.diff(self.phi_deg).max())
        if widest > _COARSEST_SPHERE_DEG:
            found.append(_TOO_COARSE.format(widest))
        return found

    def preview(self) -> plots.Figure:
        if not self.phi_deg:
            return super().preview()
        levels = field_db(np.linalg.norm(self.spheres[len(self.spheres) // 2], axis=-1))
        opposite = np.abs(np.array(self.phi_deg) - self.phi_deg[0] - 180).argmin()
        theta = np.r_[np.negative(self.theta_deg[::-1]), self.theta_deg]
        traces = [
            plots.line(theta, np.r_[levels[n, ::-1, opposite], levels[n, :, 0]], f"Element {n + 1}")
            for n in np.unique(np.linspace(0, self.elements - 1, 8).astype(int))
        ]
        across = plots.axis(f"θ (°), at φ = {self.phi_deg[0]:g}°")
        return plots.figure(
            traces, across, plots.axis("Level (dB)", (levels.max() - 25, levels.max() + 1))
        )
