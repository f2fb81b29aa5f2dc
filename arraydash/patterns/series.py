"""What every reader gives: levels over directions, one series a quantity and frequency."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import Literal

import numpy as np

from ..arrays import Complexes, Floats, Integers
from ..errors import InputError
from ..inputs.guesses import Guesses
from ..inputs.header_parser import Scale

MAX_SERIES = 20_000
MIN_ANGLES = 5
MAX_ANGLE_DEG = 1080

Frame = Literal["sphere", "horizon", "cut"]
"""The angles of a series: θ with φ, elevation with azimuth, or one angle alone."""

_ORTHOGONAL = [
    ("theta", "phi"),
    ("lhcp", "rhcp"),
    ("co", "cross"),
    ("horizontal", "vertical"),
    ("x", "y"),
    ("0", "90"),
    ("along x", "along y", "along z"),
    ("along x", "along y"),
    ("along x", "along z"),
    ("along y", "along z"),
]


class NoPatternError(InputError):
    """This file, or this table of it, holds something else."""


class Rank(IntEnum):
    """How surely a quantity is the antenna's whole pattern. The default is one of the surest."""

    GAIN = 0
    FIELD = 1
    COMPONENT = 2
    UNKNOWN = 3
    STATISTIC = 4


@dataclass(frozen=True)
class Quantity:
    """What a series' levels are."""

    name: str
    unit: str = "dB"
    """The unit of the levels once they are in dB."""
    scale: Scale | None = "db"
    """Whether the numbers are dB, power or field. It is None if the file does not say."""
    rank: Rank = Rank.GAIN
    component: str = ""
    """The polarisation, if it is only one."""
    family: str = ""
    """A name that is shared by the components that add up to one total."""


@dataclass(frozen=True)
class Source:
    """What a file says of the excitation behind its fields."""

    name: str = ""
    """The port, configuration or excited segment."""
    origin_mm: tuple[float, ...] | None = None
    """x, y and z of FEKO's origin of phase, or of CST's position."""
    power_w: float | None = None
    """CST's stimulated power, or NEC's input power."""
    volts: complex | None = None
    """The voltage of NEC's source, if there is only one."""
    is_turned: bool = False
    """Whether the file's axes are not the model's."""


@dataclass(frozen=True)
class Series:
    """One quantity's levels at one frequency. Each array has shape (samples,)."""

    quantity: Quantity
    angle: Floats
    """θ, elevation, or the angle of a single cut."""
    parts: tuple[Floats, ...]
    """The levels as the file has them, or components to add in power. NaN is no sample."""
    around: Floats | None = None
    """φ or azimuth."""
    frame: Frame = "cut"
    radians: bool | None = False
    """Whether the angles are in radians. It is None if the file does not say."""
    frequency: str = ""
    variation: tuple[str, ...] = ()
    plane: str = ""
    """The name of a single cut."""
    block: str = ""
    """The series' place in the file. This tells apart series that nothing else does."""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    """The guesses that could change a design."""
    fields: Complexes | None = None
    """E_θ and E_φ as two columns, if this is a total whose phases are known."""
    source: Source = Source()
    phase_deg: Floats | None = None
    """A component's phase, if its table gives that."""
    origin: tuple[int, ...] = ()
    """The table's columns that hold it."""

    @property
    def reach(self) -> float:
        """Return the largest of the angles that vary, in the file's unit."""
        swept = [a for a in (self.angle, self.around) if a is not None and np.ptp(a) > 0]
        return max((float(np.abs(angles).max()) for angles in swept), default=0)

    def level_db(self, scale: Scale) -> Floats:
        """Return the levels in dB, read on this scale. A level is −∞ where nothing is radiated."""
        with np.errstate(all="ignore"):
            if scale == "db":  # instruments mark a failed sample with 999 or 9.9e37
                levels = [np.where(part < 999, part, np.nan) for part in self.parts]
            elif scale == "power":
                levels = [10 * np.log10(part) for part in self.parts]
            else:
                levels = [20 * np.log10(np.abs(part)) for part in self.parts]
            total = levels[0]
            if len(levels) > 1:
                total = 10 * np.log10(sum(10 ** (level / 10) for level in levels))
                total[np.max(levels, axis=0) == -200] = -np.inf  # null markers are still a null
        return np.where(total < 999, total, np.nan)


@dataclass(frozen=True)
class PatternFile:
    """All that a reader found in one file."""

    format: str
    series: Sequence[Series]
    angle_columns: Sequence[str] = ()
    """The columns that could be the angle, the one in use first, if the header does not say."""
    is_table: bool = False
    """A table's units are up to whoever made it. Those of other formats are fixed."""
    has_given_angles: bool = False
    """Whether the choice ``angles`` was needed."""
    guesses: Guesses = field(default_factory=Guesses)
    """The guesses about the file's layout."""


def gather(pieces: Iterable[Series], name: str) -> list[Series]:
    """Join the pieces of each series, and add the total of each pair of components."""
    groups: dict[object, list[Series]] = defaultdict(list)
    for count, piece in enumerate(pieces):
        check_count(count // 10, name)
        for angles in (piece.angle, piece.around):
            if angles is not None and not (np.abs(angles) <= MAX_ANGLE_DEG).all():
                raise InputError(f"{name} has an angle of {np.abs(angles).max():g}°. Check it.")
        labels = piece.frequency, piece.variation, piece.plane
        groups[piece.quantity, piece.frame, labels].append(piece)
    check_count(len(groups), name)
    found = [series for group in groups.values() for series in _joined(group)]
    shared = set.intersection(*(set(series.variation) for series in found)) if found else set()
    found = [replace(s, variation=tuple(v for v in s.variation if v not in shared)) for s in found]
    return _with_totals(found)


def check_count(count: int, name: str) -> None:
    """Raise `InputError` if a file holds more series than the limit."""
    if count > MAX_SERIES:
        raise InputError(f"{name} holds over {MAX_SERIES:,} patterns. Export fewer of them.")


def _joined(pieces: list[Series]) -> list[Series]:
    """Join the pieces into one series, unless its blocks go over the same directions again."""
    if len(pieces) == 1:
        return pieces
    blocks = defaultdict(list)
    for piece in pieces:
        blocks[piece.block].append(piece)
    whole, apart = _concatenated(pieces), [_concatenated(block) for block in blocks.values()]
    if len(apart) == 1 or _extent(whole) > 0.75 * sum(map(_extent, apart)):
        return [whole]
    return [replace(series, variation=(*series.variation, series.block)) for series in apart]


def _extent(series: Series) -> float:
    """Return how much a series covers: a sphere's number of directions, or a cut's span."""
    if series.around is None:
        return float(np.ptp(series.angle)) + 1e-6 if series.angle.size else 0
    return np.unique(series.angle + 1j * series.around).size


def _concatenated(pieces: list[Series]) -> Series:
    arounds = [piece.around for piece in pieces if piece.around is not None]
    fields = [piece.fields for piece in pieces if piece.fields is not None]
    phases = [piece.phase_deg for piece in pieces if piece.phase_deg is not None]
    return replace(
        pieces[0],
        phase_deg=np.concatenate(phases) if len(phases) == len(pieces) else None,
        fields=np.concatenate(fields) if len(fields) == len(pieces) else None,
        angle=np.concatenate([piece.angle for piece in pieces]),
        around=np.concatenate(arounds) if arounds else None,
        parts=tuple(map(np.concatenate, zip(*(piece.parts for piece in pieces), strict=True))),
        notes=tuple(dict.fromkeys(note for piece in pieces for note in piece.notes))[:4],
        warnings=tuple(dict.fromkeys(text for piece in pieces for text in piece.warnings))[:4],
    )


def _with_totals(found: list[Series]) -> list[Series]:
    """Add each total that is missing, and the fields where θ and φ components have phases."""
    families: dict[object, dict[str, int]] = defaultdict(dict)
    for index, series in enumerate(found):
        labels = series.frequency, series.variation, series.plane
        families[series.quantity.family, labels][series.quantity.component] = index
    totals = []
    for members in families.values():
        names = next((each for each in _ORTHOGONAL if members.keys() >= set(each)), ())
        total = _total([found[members[name]] for name in names]) if names else None
        if total and "" not in members:
            totals.append(total)
        elif total and total.fields is not None:
            stated = found[members[""]]
            if (order := _alignment(stated, total)) is not None:
                found[members[""]] = replace(stated, fields=total.fields[order])
    return [*totals, *found]


def _alignment(first: Series, second: Series) -> Integers | None:
    """Return the order that matches the second's samples to the first's, or None if they differ."""
    if (first.frame, first.angle.size) != (second.frame, second.angle.size):
        return None
    places = [s.angle + 1j * (0 if s.around is None else s.around) for s in (first, second)]
    order, other_order = (np.argsort(place, kind="stable") for place in places)
    is_same = np.allclose(places[0][order], places[1][other_order], rtol=0, atol=0.01)
    return other_order[np.argsort(order)] if is_same else None


def _total(components: list[Series]) -> Series | None:
    """Return the power sum of the components, or None if their directions or scales differ."""
    first, one = components[0], components[0].quantity
    orders = [_alignment(first, each) for each in components]
    if any(order is None for order in orders) or len({c.quantity.scale for c in components}) > 1:
        return None
    aligned = list(zip(components, orders, strict=True))
    rank = Rank.FIELD if one.scale == "field" or "field" in one.unit else Rank.GAIN
    names = " and ".join(each.quantity.name for each in components)
    is_partial = one.component.startswith("along") and len(components) < 3
    lack = (
        ("It has two Cartesian components only, so its total lacks the third.",)
        if is_partial
        else ()
    )
    fields = None
    if one.component == "theta" and one.scale and all(c.phase_deg is not None for c in components):
        with np.errstate(all="ignore"):
            parts = [
                (
                    10 ** (c.level_db(one.scale) / 20)
                    * np.exp(1j * np.radians(np.asarray(c.phase_deg)))
                )[order]
                for c, order in aligned
            ]
        fields = np.column_stack(parts) if np.isfinite(parts).all() else None
    return replace(
        first,
        quantity=replace(one, name=f"Total {one.family}".strip(), rank=rank, component=""),
        parts=tuple(each.parts[0][order] for each, order in aligned),
        notes=(*first.notes, f"The total is the power sum of {names}."),
        warnings=tuple(dict.fromkeys(text for c in components for text in (*c.warnings, *lack))),
        fields=fields,
        phase_deg=None,
        origin=tuple(column for each in components for column in each.origin),
    )
