"""A solved reflector: its sheet, patterns, metrics and files."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import ClassVar

import numpy as np

from arraydash.arrays.tolerance import percentile_table
from arraydash.errors import Remedy
from arraydash.results.csv_file import Columns
from arraydash.results.result import BaseResult
from arraydash.results.solution import Metric

from ..inputs.design import Design
from ..physics import coverage
from ..physics.effects import Effect
from ..physics.measure import Band, Gains, Measurement, Sky
from ..physics.mesh import Mesh
from ..physics.search import Search
from ..physics.tolerance import PERCENTILES, Tolerance
from . import build, grasp, remedies
from .stl import to_stl

_TENTHS, _WHOLE = "{:.1f}", "{:.0f}"
_MOST_POWERS = 12
"""With more terms, coefficients of powers cancel beyond the digits of a CSV file."""


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result(BaseResult[Design]):
    """A solved reflector. `table`, `figure` and `save` give its data.

    Attributes
    ----------
    design : Design
    metrics : dict
        Each key ends in its unit. A value is a plain number, or None if there is none.
    warnings : tuple of str
    converged : bool

    Examples
    --------
    >>> from arraydash.reflector import Design, solve
    >>> result = solve(Design(method="go"))
    >>> list(result.table("surface.csv"))[-3:]
    ['x_mm', 'y_mm', 'z_mm']
    """

    METRICS: ClassVar[Mapping[str, Metric]] = {
        "ripple_db": Metric(
            "Ripple, peak to peak",
            "Over the sector, the gain deviates from csc² θ by this much, peak to peak.",
            "dB",
            headline=True,
        ),
        "sidelobe_db": Metric(
            "Elevation SLL",
            "This is the highest level of the elevation cut beyond the transitions, relative to "
            "the peak.",
            "dB",
            _TENTHS,
            True,
        ),
        "peak_gain_dbi": Metric(
            "Gain",
            "This is the peak gain of the elevation cut, with the spillover loss included.",
            "dBi",
            headline=True,
        ),
        "azimuth_beamwidth_deg": Metric(
            "Azimuth HPBW",
            "At the elevation of the peak, the beam is this wide in azimuth at half power.",
            "°",
            headline=True,
        ),
        "azimuth_sidelobe_db": Metric(
            "Azimuth SLL",
            "This is the highest side lobe of the azimuth cut through the peak.",
            "dB",
            _TENTHS,
            True,
        ),
        "overall_width_mm": Metric(
            "Size",
            "The whole reflector is this wide. The card also shows its overall height, with the "
            "corners.",
            "mm",
            _WHOLE,
            True,
            times="overall_height_mm",
        ),
        "band_ripple_db": Metric(
            "Band ripple",
            "This is the ripple at the worst of the listed frequencies.",
            "dB",
            headline=True,
        ),
        "band_sidelobe_db": Metric(
            "Band SLL",
            "This is the elevation SLL at the worst of the listed frequencies.",
            "dB",
            _TENTHS,
        ),
        "band_gain_dbi": Metric(
            "Band gain",
            "This is the lowest gain at the listed frequencies. It is given when a minimum gain is "
            "set.",
            "dBi",
        ),
        "band_azimuth_beamwidth_deg": Metric(
            "Band azimuth HPBW",
            "This is the widest azimuth HPBW at the listed frequencies. It is given when an "
            "azimuth limit is set.",
            "°",
        ),
        "band_azimuth_sidelobe_db": Metric(
            "Band azimuth SLL",
            "This is the highest azimuth SLL at the listed frequencies. It is given when an "
            "azimuth limit is set.",
            "dB",
            _TENTHS,
        ),
        "blocked_power_percent": Metric(
            "Blocked power",
            "This share of the reflected power strikes the feed.",
            "%",
            _TENTHS,
            True,
        ),
        "blocked_gain_dbi": Metric(
            "Gain with blockage",
            "This is the gain without the currents in the feed's shadow.",
            "dBi",
        ),
        "blocked_ripple_db": Metric(
            "Ripple with blockage",
            "This is the ripple without the currents in the feed's shadow.",
            "dB",
        ),
        "blocked_sidelobe_db": Metric(
            "SLL with blockage",
            "This is the elevation SLL without the currents in the feed's shadow.",
            "dB",
            _TENTHS,
        ),
        "blocked_band_ripple_db": Metric(
            "Band ripple with blockage",
            "This is the ripple with blockage at the worst of the listed frequencies.",
            "dB",
        ),
        "blocked_band_sidelobe_db": Metric(
            "Band SLL with blockage",
            "This is the SLL with blockage at the worst of the listed frequencies.",
            "dB",
            _TENTHS,
        ),
        "ripple_p90_db": Metric(
            "Ripple, 90th percentile",
            "With surface errors, 90 % of the trials have less ripple than this.",
            "dB",
            headline=True,
        ),
        "sidelobe_p90_db": Metric(
            "SLL, 90th percentile",
            "With surface errors, 90 % of the trials have a lower elevation SLL than this.",
            "dB",
            _TENTHS,
        ),
        "gain_p10_dbi": Metric(
            "Gain, 10th percentile",
            "With surface errors, 90 % of the trials have more gain than this.",
            "dBi",
        ),
        "yield_frac": Metric(
            "Yield",
            "This share of the random trials keeps the limits on ripple and elevation SLL.",
            "",
            "{:.1%}",
        ),
        "band_yield_frac": Metric(
            "Band yield",
            "This share of the trials keeps those limits at the edges of the band too. It is given "
            "with a strict verdict.",
            "",
            "{:.1%}",
        ),
        "peak_deg": Metric(
            "Peak elevation", "The co-polar elevation cut peaks at this angle.", "°", _TENTHS
        ),
        "cross_polar_db": Metric(
            "Cross-polar level",
            "This is the cross-polar level in the direction of the peak. A level of −100 dB stands "
            "for none.",
            "dB",
            _TENTHS,
        ),
        "azimuth_cross_polar_db": Metric(
            "Cross-polar in azimuth",
            "This is the highest cross-polar level in the azimuth cut, relative to the co-polar "
            "peak.",
            "dB",
            _TENTHS,
        ),
        "spillover_db": Metric(
            "Spillover loss",
            "The feed's power that misses the reflector costs this much gain.",
            "dB",
        ),
        "height_mm": Metric("Height", "The reflector's central curve is this tall.", "mm", _WHOLE),
        "focal_distance_mm": Metric(
            "Focal distance", "This focal distance gives the height that you stated.", "mm", _TENTHS
        ),
        "overall_height_mm": Metric(
            "Overall height", "The whole reflector is this tall, with its corners.", "mm", _WHOLE
        ),
        "depth_mm": Metric(
            "Depth",
            "The reflector extends this far along z, the direction of the beam.",
            "mm",
            _WHOLE,
        ),
        "rising": Metric(
            "Rising branch",
            "When both branches are tried, this says whether the rising one was better.",
        ),
        "patterns": Metric(
            "Patterns computed", "The optimiser computed this many elevation cuts.", "", "{}"
        ),
    }

    mesh: Mesh
    search: Search | None
    """The curve and the history of its search. An uploaded surface has none."""
    band: Band
    sky: Sky
    baseline: Gains | None
    """The elevation cut of the same antenna by geometrical optics."""
    shadowed: Gains | None
    """The elevation cut without the currents whose rays strike the feed."""
    tolerance: Tolerance | None
    effects: list[Effect]
    """The effects that the patterns include besides physical optics."""

    @property
    def elevation(self) -> Gains:
        """The elevation cut at the design frequency."""
        return self.band.cuts[self.design.frequency_ghz]

    @property
    def measurement(self) -> Measurement:
        """The figures of the elevation cut at the design frequency."""
        return self.band.listed[self.design.frequency_ghz]

    def proposals(self) -> Iterable[Remedy | None]:
        return remedies.proposals(self.design, self.missed())

    def build_notes(self) -> list[str]:
        return build.notes(self.design)

    def files(self) -> dict[str, Callable[[], bytes]]:
        points = self.mesh.points
        files: dict[str, Callable[[], bytes]] = {
            "surface.stl": partial(to_stl, points),
            "elevation.cut": partial(grasp.to_cut, self.band.cuts),
        }
        if grasp.is_height_field(points):
            files["surface.sfc"] = partial(grasp.to_sfc, points)
        return files

    def tables(self) -> dict[str, Callable[[], Columns]]:
        tables: dict[str, Callable[[], Columns]] = {
            "build.csv": partial(build.templates, self.design, self.mesh),
            "band.csv": self._band,
            "elevation.csv": self._elevation,
            "azimuth.csv": self._azimuth,
            "surface.csv": self._surface,
            "rim.csv": partial(build.outline, self.mesh),
            "central_curve.csv": self._central_curve,
            "coverage.csv": self._coverage,
        }
        if self.effects:
            tables["effects.csv"] = self._effects
        search, trials = self.search, self.tolerance
        if search and search.costs and search.curve.coefficients.size <= _MOST_POWERS:
            sigma = search.curve.sigma_powers
            tables["sigma.csv"] = lambda: {"power": range(sigma().size), "coefficient": sigma()}
        if trials:
            tables["tolerance.csv"] = partial(
                percentile_table, trials.theta_deg, trials.percentiles_dbi, PERCENTILES, "dbi"
            )
        return tables

    def _band(self) -> Columns:
        cuts = self.band.listed.values()
        return {
            "frequency_ghz": np.array(list(self.band.listed)),
            "peak_gain_dbi": np.array([cut.peak_dbi for cut in cuts]),
            "ripple_db": np.array([cut.ripple_db for cut in cuts]),
            "sidelobe_db": np.array([cut.sidelobe_db for cut in cuts]),
        }

    def _effects(self) -> Columns:
        cuts = [effect.without for effect in self.effects]
        return {
            "left_out": [effect.name for effect in self.effects],
            "peak_gain_dbi": np.array([cut.peak_dbi for cut in cuts]),
            "ripple_db": np.array([cut.ripple_db for cut in cuts]),
            "sidelobe_db": np.array([cut.sidelobe_db for cut in cuts]),
        }

    def _elevation(self) -> Columns:
        cuts = self.band.cuts.values()
        return {
            "frequency_ghz": np.repeat(list(self.band.cuts), [cut.angle_deg.size for cut in cuts]),
            "theta_deg": np.concatenate([cut.angle_deg for cut in cuts]),
            "co_dbi": np.concatenate([cut.co_dbi for cut in cuts]).round(4),
            "cross_dbi": np.concatenate([cut.cross_dbi for cut in cuts]).round(4),
        }

    def _azimuth(self) -> Columns:
        cut = self.sky.cut
        levels = {"co_dbi": cut.co_dbi.round(4), "cross_dbi": cut.cross_dbi.round(4)}
        return {"azimuth_deg": cut.angle_deg, **levels}

    def _surface(self) -> Columns:
        row, column = np.indices(self.mesh.points.shape[1:]).reshape(2, -1) + 1
        x, y, z = self.mesh.points.reshape(3, -1).round(6)
        return {"row": row, "column": column, "x_mm": x, "y_mm": y, "z_mm": z}

    def _central_curve(self) -> Columns:
        _, y, z = self.mesh.central
        phi, theta, rho = self.mesh.phi_deg, self.mesh.theta_deg, np.hypot(y, z)
        focal = rho * np.cos(np.radians(phi + theta) / 2) ** 2
        names = ("phi_deg", "theta_deg", "rho_mm", "y_mm", "z_mm", "focal_length_mm")
        return dict(zip(names, np.round([phi, theta, rho, y, z, focal], 6), strict=True))

    def _coverage(self) -> Columns:
        above = self.elevation.angle_deg >= 0
        theta = self.elevation.angle_deg[above]
        relative_db = self.elevation.co_dbi[above] - self.measurement.peak_dbi
        slant = coverage.slant_range_km(relative_db, self.design.radar_range_km)
        ground, height = coverage.ground_and_height_km(slant, theta)
        names = ("theta_deg", "slant_range_km", "ground_range_km", "height_km")
        return dict(zip(names, np.round([theta, slant, ground, height], 6), strict=True))
