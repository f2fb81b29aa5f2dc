"""The dense evaluation of a sheet. Every reported figure comes from here, none from a search."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from arraydash.arrays import Complexes, Floats
from arraydash.arrays.factor import field_db
from arraydash.arrays.lobes import MainLobe, main_lobe
from arraydash.progress import Progress, Step

from .mask import Mask, cosecant_db
from .model import Model
from .optics import Cut
from .sheet import Sheet

_SAMPLES_PER_LOBE = 8
_JUDGED_PER_LOBE = 24
_RANGE_DB = 100.0
"""Single precision holds only noise at more than this below the peak."""
_TREND_POINTS = 13
_TREND_REACH = 0.2
_MAP_COLUMNS, _MAP_MOST_ROWS = 61, 161


@dataclass(frozen=True)
class Scene:
    """The model and the mask, each as a function of the frequency in GHz."""

    model: Callable[[float], Model]
    mask: Callable[[float], Mask]
    frequency_ghz: float
    listed_ghz: list[float]
    """Every frequency that is reported, rising."""


@dataclass(frozen=True)
class Measurement:
    """The figures of one elevation cut."""

    frequency_ghz: float
    peak_dbi: float
    peak_deg: float
    ripple_db: float
    sidelobe_db: float
    level_dbi: float
    """This plus csc² θ in dB runs through the middle of the ripple."""
    worst_ripple: tuple[float, float]
    """The elevation and the gain at which the cut strays furthest from its mean course."""
    worst_sidelobe: tuple[float, float] | None


@dataclass(frozen=True, eq=False)
class Gains:
    """Co- and cross-polar gain from −90° to 90° along one cut."""

    angle_deg: Floats
    co_dbi: Floats
    cross_dbi: Floats
    fields: Complexes
    """The vertical and horizontal fields, shape (2, angles), with their phase about the origin."""

    @classmethod
    def along(cls, cut: Cut) -> "Gains":
        """Sample a cut in steps of 0.25°, or finer if its lobes are narrow."""
        halvings = max(np.ceil(np.log2(0.25 * _SAMPLES_PER_LOBE / cut.lobe_deg)), 0)
        angle = np.linspace(-90, 90, int(720 * 2**halvings) + 1)
        fields = cut.vertical_and_horizontal(angle)
        co, cross = field_db(cut.co_and_cross(fields))
        floor = co.max() - _RANGE_DB
        return cls(angle, np.maximum(co, floor), np.maximum(cross, floor), fields)


@dataclass(frozen=True, eq=False)
class Band:
    """The elevation cuts and their figures across the band."""

    cuts: dict[float, Gains]
    """The cut at each frequency that the design lists."""
    listed: dict[float, Measurement]
    trend: list[Measurement]
    """The figures at and between those frequencies, or round a single one, in rising order."""


@dataclass(frozen=True, eq=False)
class Sky:
    """The beam in azimuth, at the design frequency."""

    cut: Gains
    """The azimuth cut at the elevation of the peak."""
    lobe: MainLobe
    azimuth_deg: Floats
    elevation_deg: Floats
    co_dbi: Floats
    """The co-polar gain, shape (elevations, azimuths)."""


def measure(cut: Cut, mask: Mask, frequency_ghz: float) -> Measurement:
    """Return the peak, the ripple and the SLL of an elevation cut.

    The cut is sampled densely, and then again round the peak and round the deepest dip, which may
    be a null.
    """
    step = min(cut.lobe_deg / _JUDGED_PER_LOBE, 0.25)
    theta = mask.angles(step)
    gain = cut.co_dbi(theta)
    sector = theta[mask.in_sector(theta)]
    dip = sector[np.argmin(gain[mask.in_sector(theta)] - cosecant_db(sector))]
    closer = np.add.outer([dip, theta[gain.argmax()]], np.linspace(-step, step, 41))
    closer = np.clip(closer, -90, 90).ravel()
    theta, gain = np.r_[theta, closer], np.r_[gain, cut.co_dbi(closer)]
    ripple, sidelobe = map(float, mask.levels(theta, gain))
    inside, outside = map(np.flatnonzero, (mask.in_sector(theta), mask.in_sidelobes(theta)))
    shaped = gain[inside] - cosecant_db(theta[inside])

    def point(index: int) -> tuple[float, float]:
        return float(theta[index]), float(gain[index])

    return Measurement(
        frequency_ghz,
        gain.max(),
        theta[gain.argmax()],
        ripple,
        sidelobe,
        shaped.max() - ripple / 2,
        point(inside[np.abs(shaped - shaped.mean()).argmax()]),
        point(outside[gain[outside].argmax()]) if outside.size else None,
    )


def measured(scene: Scene, sheet: Sheet, frequency_ghz: float) -> tuple[Cut, Measurement]:
    """Return a sheet's elevation cut at this frequency, and its figures."""
    cut = Cut.elevation(scene.model(frequency_ghz).source(sheet))
    return cut, measure(cut, scene.mask(frequency_ghz), frequency_ghz)


def across_band(scene: Scene, sheet: Sheet, progress: Progress) -> Band:
    """Measure the elevation cut at every listed frequency, and at some between them."""
    listed = scene.listed_ghz
    # A second bounce takes seconds at each frequency.
    every = listed if scene.model(listed[0]).bounce else sorted({*listed, *_between(listed)})
    cuts, trend = {}, []
    for index, frequency in enumerate(every):
        progress(Step(index / len(every), "Dense evaluation"))
        cut, figures = measured(scene, sheet, frequency)
        trend.append(figures)
        if frequency in listed:
            cuts[frequency] = Gains.along(cut)
    return Band(cuts, {m.frequency_ghz: m for m in trend if m.frequency_ghz in cuts}, trend)


def _between(listed: list[float]) -> list[float]:
    """Return frequencies between the listed ones, where a shaped reflector can be poor."""
    if len(listed) == 1:
        return (listed[0] * (1 + _TREND_REACH * np.arange(-4, 5) / 4)).tolist()
    parts = max(round(_TREND_POINTS / (len(listed) - 1)), 2)
    return np.linspace(listed[:-1], listed[1:], parts + 1)[1:-1].ravel().tolist()


def azimuth_cut(model: Model, sheet: Sheet, peak_deg: float) -> tuple[Gains, MainLobe]:
    """Return the azimuth cut at the elevation of the peak, and its main lobe."""
    cut = Gains.along(Cut.azimuth(model.source(sheet, 90), peak_deg))
    return cut, main_lobe(cut.angle_deg, cut.co_dbi)


def in_azimuth(scene: Scene, sheet: Sheet, peak_deg: float, lobe_deg: float) -> Sky:
    """Return the azimuth cut, and the map over azimuth and elevation.

    ``lobe_deg`` is the width of a lobe in elevation, which sets the number of the map's rows.
    """
    model, mask = scene.model(scene.frequency_ghz), scene.mask(scene.frequency_ghz)
    cut, lobe = azimuth_cut(model, sheet, peak_deg)
    reach = min(4 * (lobe.beamwidth_deg or 90) + abs(lobe.peak_deg), 90)
    low, high = max(min(mask.below, peak_deg) - 10, -90), min(max(mask.above, peak_deg) + 10, 90)
    rows = int(np.clip(3.5 * (high - low) / lobe_deg, _MAP_COLUMNS, _MAP_MOST_ROWS))
    azimuth, elevation = np.linspace(-reach, reach, _MAP_COLUMNS), np.linspace(low, high, rows)
    co = model.source(sheet, reach).map_dbi(np.radians(azimuth), np.radians(elevation))
    return Sky(cut, lobe, azimuth, elevation, np.maximum(co, co.max() - _RANGE_DB))
