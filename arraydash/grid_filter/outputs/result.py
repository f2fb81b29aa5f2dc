"""A solved grid filter: its arrays, metrics and files."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import ClassVar

import numpy as np

from arraydash.arrays import Floats
from arraydash.arrays.tolerance import percentile_table
from arraydash.errors import Remedy
from arraydash.results.csv_file import Columns
from arraydash.results.result import BaseResult
from arraydash.results.solution import Metric

from ..inputs.design import Design
from ..inputs.rows import grids_of
from ..inputs.specify import cut_frequencies_ghz
from ..physics.beam import Beam
from ..physics.measure import AZIMUTHS_DEG, THETA_DEG, Map, Survey, Sweep
from ..physics.stack import Stack
from ..physics.tolerance import Tolerance
from . import build, dxf, remedies
from .touchstone import to_touchstone
from .verdict import Findings

_TENTHS = "{:.1f}"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result(BaseResult[Design]):
    """A solved grid filter. `table`, `figure` and `save` give its data.

    Attributes
    ----------
    design : Design
    metrics : dict
        Each key ends in its unit. A value is a plain number, or None if there is none.
    warnings : tuple of str
    converged : bool

    Examples
    --------
    >>> from arraydash.grid_filter import Design, solve
    >>> result = solve(Design())
    >>> len(result.table("grids.csv")["width_mm"])
    6
    """

    METRICS: ClassVar[Mapping[str, Metric]] = {
        "pass_loss_db": Metric(
            "Insertion loss",
            "This is the highest loss within the pass angle, over the band and all azimuths.",
            "dB",
            headline=True,
        ),
        "stop_rejection_db": Metric(
            "Rejection",
            "This is the lowest attenuation from the stop angle to the largest stop angle, over "
            "the band and all azimuths.",
            "dB",
            _TENTHS,
            True,
        ),
        "half_power_angle_deg": Metric(
            "−3 dB angle",
            "At azimuth 0°, the transmission falls through −3 dB for the last time at this angle.",
            "°",
            headline=True,
        ),
        "angle_30db_deg": Metric(
            "−30 dB angle",
            "At azimuth 0°, the transmission falls through −30 dB for the last time at this angle.",
            "°",
            headline=True,
        ),
        "planes": Metric("Planes", "The stack has this many planes of strips.", "", "{}", True),
        "yield_frac": Metric(
            "Yield", "This share of the random trials meets the specification.", "", "{:.1%}", True
        ),
        "antenna_sidelobe_db": Metric(
            "SLL before",
            "Without the filter, the antenna has this side-lobe level within ±90°.",
            "dB",
            _TENTHS,
            True,
        ),
        "filtered_sidelobe_db": Metric(
            "SLL after",
            "Through the filter, the antenna has this side-lobe level, relative to its filtered "
            "peak.",
            "dB",
            _TENTHS,
            True,
        ),
        "gain_loss_db": Metric(
            "Gain loss",
            "The filter lowers the antenna's peak gain by this much.",
            "dB",
            headline=True,
        ),
        "antenna_beamwidth_deg": Metric(
            "HPBW before",
            "Without the filter, the antenna has this half-power beamwidth.",
            "°",
            headline=True,
        ),
        "filtered_beamwidth_deg": Metric(
            "HPBW after",
            "Through the filter, the antenna has this half-power beamwidth.",
            "°",
            headline=True,
        ),
        "antenna_stop_band_db": Metric(
            "Far lobes before",
            "Without the filter, this is the antenna's highest level beyond the stop angle.",
            "dB",
            _TENTHS,
        ),
        "filtered_stop_band_db": Metric(
            "Far lobes after",
            "Through the filter, this is the highest level beyond the stop angle, relative to the "
            "filtered peak.",
            "dB",
            _TENTHS,
            True,
        ),
        "trials_done": Metric(
            "Trials run",
            "This many trials were run. It is fewer than you asked for if you stopped them.",
            "",
            "{}",
        ),
        "broadside_db": Metric(
            "Broadside transmission",
            "The filter has this transmission along its normal, at the centre frequency.",
            "dB",
            "{:.3f}",
        ),
        "other_polarisation_db": Metric(
            "Other polarisation",
            "The other polarisation has this transmission at the stop angle, at azimuth 0°.",
            "dB",
        ),
        "cross_polar_db": Metric(
            "Cross-polar level",
            "With dielectrics, the filter transmits a cross-polar wave of up to this level.",
            "dB",
            _TENTHS,
        ),
        "bandwidth_limit_percent": Metric(
            "Bandwidth limit",
            "The pass cone closes when the frequency falls by this much. It is 1 − cos θ, where θ "
            "is the −3 dB angle.",
            "%",
        ),
        "size_step_mm": Metric(
            "Field spread",
            "The filter spreads a field sideways over about this length. It is λ/(2 sin θ), where "
            "θ is the −3 dB angle.",
            "mm",
            _TENTHS,
        ),
        "filter_size_mm": Metric(
            "Filter size",
            "The filter must be this wide: the antenna's aperture, plus three times the field "
            "spread on each side.",
            "mm",
            "{:.0f}",
        ),
        "thickness_mm": Metric(
            "Thickness", "The stack is this thick from one outer face to the other.", "mm"
        ),
        "coupled": Metric(
            "Coupled solver",
            "The planes were solved together if they couple too strongly, anywhere in the band, "
            "for the faster cascade.",
        ),
    }

    stack: Stack
    """The stack as given or as synthesised, in wavelengths."""
    susceptances: Floats
    map: Map
    cuts_db: Floats
    """The transmission in the user's cuts, shape (frequencies, azimuths, angles)."""
    band_db: Floats
    """The transmission at azimuth 0 at the band's edges and centre, shape (frequencies, angles)."""
    worst_cuts_db: Mapping[tuple[float, float], Floats]
    """The cuts through the worst points that ``band_db`` misses, by their f/f₀ and azimuth."""
    findings: Findings
    sweep: Sweep
    models_db: Mapping[str, Floats]
    """The cut at azimuth 0 by each model that applies."""
    other_polarisation_db: Floats
    chart: Mapping[float, tuple[Floats, Floats]]
    """For each period, widths as shares of it and their susceptances."""
    filtered_db: Floats | None
    beams: tuple[Beam, ...]
    """The antenna's beam without the filter and with it; empty if there is no pattern."""
    tolerance: Tolerance | None
    costs: tuple[float, ...]
    """The margin in dB at each step of the synthesis."""

    def proposals(self) -> Iterable[Remedy | None]:
        missed = {each.metric: each for each in self.missed()}
        return remedies.proposals(self.design, missed, self.findings.widths_free)

    def build_notes(self) -> list[str]:
        return build.notes(self.design, self.metrics)

    def tables(self) -> dict[str, Callable[[], Columns]]:
        tables: dict[str, Callable[[], Columns]]
        tables = {"build.csv": partial(build.stack_up, self.design, self.stack)}
        tables |= {"grids.csv": self._grids, "cuts.csv": self._cuts, "map.csv": self._map}
        if pattern := self.design.pattern_file:
            filtered = {"theta_deg": pattern.theta_deg, "gain_db": self.filtered_db}
            tables["filtered_pattern.csv"] = lambda: {k: np.array(v) for k, v in filtered.items()}
        if tolerance := self.tolerance:
            tables["tolerance.csv"] = partial(
                percentile_table, tolerance.theta_deg, tolerance.percentiles_db
            )
        return tables

    def files(self) -> dict[str, Callable[[], bytes]]:
        design, stack = self.design, self.stack
        survey, span = Survey(stack, design.polarisation), max(0.1, design.bandwidth_percent / 200)
        sizes = stack.period, design.wavelength_mm, dxf.side_mm(design, self.metrics)
        files: dict[str, Callable[[], bytes]]
        files = {"filter.s2p": partial(to_touchstone, survey, design.frequency_ghz, span)}
        return files | {
            f"mask_plane_{number}.dxf": partial(dxf.to_dxf, plane, *sizes)
            for number, plane in enumerate(stack.planes, 1)
        }

    def _grids(self) -> Columns:
        design, rows = self.design, grids_of(self.stack)
        first = min(grid.position_wl for grid in design.grids) if design.mode == "analyse" else 0
        position, width, offset = np.array([list(row.values()) for row in rows]).T
        return {
            "position_mm": (first + position) * design.wavelength_mm,
            "width_mm": width * design.wavelength_mm,
            "offset_mm": offset * design.wavelength_mm,
            "period_mm": np.full(len(rows), self.stack.period * design.wavelength_mm),
            "susceptance": np.repeat(self.susceptances, [len(p.widths) for p in self.stack.planes]),
        }

    def _cuts(self) -> Columns:
        axes = cut_frequencies_ghz(self.design), AZIMUTHS_DEG, THETA_DEG
        frequency, azimuth, theta = np.meshgrid(*axes, indexing="ij")
        return {
            "frequency_ghz": frequency.ravel(),
            "azimuth_deg": azimuth.ravel(),
            "theta_deg": theta.ravel(),
            "transmission_db": self.cuts_db.ravel(),
        }

    def _map(self) -> Columns:
        visible = ~np.isnan(self.map.transmission_db)
        rows, columns = np.nonzero(visible)
        return {
            "u": self.map.sines[columns],
            "v": self.map.sines[rows],
            "transmission_db": self.map.transmission_db[visible],
            "reflection_db": self.map.reflection_db[visible],
        }
