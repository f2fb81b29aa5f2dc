"""A solved scrambling transmitter: its arrays, metrics and CSV files."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass
from typing import ClassVar

import numpy as np

from arraydash import as_built
from arraydash.arrays import LIGHT_MM_GHZ, Complexes, Floats, Integers
from arraydash.arrays.factor import power_db
from arraydash.errors import Remedy
from arraydash.results.csv_file import Columns
from arraydash.results.result import BaseResult
from arraydash.results.solution import Metric
from arraydash.results.weights import HFSS_SOURCES, to_hfss_sources, weight_columns

from ..inputs.design import Design
from ..inputs.specify import built
from ..physics.curves import SIMULATED_DEG, Curves, TradeOff
from ..physics.network import signed_ports
from . import remedies

_BER, _LEVEL = "{:.3g}", "{:.1f}"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result(BaseResult[Design]):
    """A solved scrambling transmitter. `table`, `figure` and `save` give its data.

    Attributes
    ----------
    design : Design
    metrics : dict
        Plain numbers by key, each ending in its unit; None where there is no value.
    warnings : tuple of str
    converged : bool
    weights : complex ndarray, shape (elements, streams)
        What each stream puts on each element. The information is the first.

    Examples
    --------
    >>> from arraydash.sidelobe_scrambling import Design, solve
    >>> result = solve(Design())
    >>> result.weights.shape
    (13, 13)
    """

    METRICS: ClassVar[Mapping[str, Metric]] = {
        "ber_beamwidth_deg": Metric(
            "BER beamwidth",
            "The information can be read over this unbroken span of angles around the wanted "
            "direction. It is 0 if the wanted receiver cannot read it.",
            "°",
            headline=True,
        ),
        "conventional_beamwidth_deg": Metric(
            "Unscrambled width",
            "A conventional transmitter, with all its power in the information beam, would have "
            "this BER beamwidth.",
            "°",
            headline=True,
        ),
        "min_sidelobe_ber": Metric(
            "Side-lobe BER",
            "This is the lowest BER in the side lobes, which begin one port's spacing from the "
            "wanted direction.",
            "",
            _BER,
            True,
        ),
        "wanted_sinr_db": Metric(
            "Wanted SINR",
            "The wanted receiver has this ratio of information to interference and noise. It "
            "passes if it gives the wanted BER.",
            "dB",
            headline=True,
        ),
        "leak_db": Metric(
            "Leakage",
            "This is the ratio of interference to information in the wanted direction. Exported "
            "files write no leakage as −300 dB.",
            "dB",
            _LEVEL,
            True,
        ),
        "yield_frac": Metric(
            "Yield",
            "This share of the lenses with random errors keeps both limits on the BER.",
            "",
            "{:.1%}",
            True,
        ),
        "beamwidth_deg": Metric(
            "Beamwidth (HPBW)", "The information beam is this wide at half its peak power.", "°"
        ),
        "peak_sidelobe_db": Metric(
            "SLL from the peak",
            "The information beam has this side-lobe level, relative to its own peak.",
            "dB",
        ),
        "total_directivity_dbi": Metric(
            "Directivity (one cut)",
            "The information beam has this directivity, with the element's cut included.",
            "dBi",
            _LEVEL,
        ),
        **as_built.METRICS,
        "total_reflected_frac": Metric(
            "Total reflected power",
            "This share of the incident power is reflected, counting the interference as well as "
            "the information.",
            "",
            "{:.1%}",
        ),
        "equal_shares": Metric(
            "Equal shares kept",
            "With an optimised allocation, this says whether equal shares did better and were used "
            "instead.",
        ),
        "mean_leak_db": Metric(
            "Mean leakage",
            "This is the leakage averaged over all possible random errors of the lens.",
            "dB",
            _LEVEL,
        ),
        "wanted_deg": Metric(
            "Wanted direction",
            "The information is sent in this direction, which is the steering angle or the "
            "direction of its port.",
            "°",
        ),
        "wanted_ber": Metric(
            "Wanted BER", "A receiver in the wanted direction has this bit error rate.", "", _BER
        ),
        "probe_ber": Metric(
            "Probe BER", "A receiver at the probe angle has this bit error rate.", "", _BER
        ),
        "conventional_sidelobe_ber": Metric(
            "Unscrambled side-lobe BER",
            "A conventional transmitter would have this lowest BER in its side lobes.",
            "",
            _BER,
        ),
        "worst_sidelobe_deg": Metric(
            "Worst side lobe", "The side lobes are easiest to read at this angle.", "°"
        ),
        "min_secrecy_bits": Metric(
            "Side-lobe secrecy",
            "This is the secrecy rate per symbol against an eavesdropper in the worst side lobe.",
            "bits",
        ),
        "min_interference_frac": Metric(
            "Minimum share",
            "The interference needs at least this share of the power to scramble every side lobe.",
            "",
            "{:.3f}",
        ),
        "max_interference_frac": Metric(
            "Maximum share",
            "The interference may take at most this share of the power before the wanted BER is "
            "missed.",
            "",
            "{:.3f}",
        ),
    }

    weights: Complexes
    """The weights W with their powers and errors, shape (elements, streams)."""
    beams: Complexes
    """The weights before the power is shared, as `Link` takes them."""
    nominal_weights: Complexes
    """The information's weights without random errors, shape (elements,)."""
    drives: Complexes
    """The drives, shape (ports, streams), with port p in row p mod N."""
    lens: Complexes
    """The lens with its errors, shape (elements, ports), so that W = lens @ drives."""
    curves: Curves
    ideal_ber: Floats | None
    """The BER that a coupled array would give without its coupling, at the curves' angles."""
    trade_off: TradeOff
    simulated_ber: Floats
    """The counted BER, from −90° to 90° in steps of 0.5°."""
    sent: Complexes
    received_wanted: Complexes
    received_probe: Complexes
    """The received symbols over the receiver's own g_0. They are NaN in the information's null."""

    def proposals(self) -> Iterable[Remedy | None]:
        missed = {each.metric for each in self.missed()}
        return remedies.proposals(self.design, self.metrics, missed)

    def tables(self) -> dict[str, Callable[[], Columns]]:
        size = self.design.elements
        streams, elements, ports = np.arange(size), np.arange(size) + 1, signed_ports(size)
        return {
            "build.csv": self._build,
            "weights.csv": lambda: _listed(self.weights, stream=streams, element=elements),
            "ber.csv": self._ber,
            "constellation.csv": self._constellation,
            "pattern.csv": self._pattern,
            "drives.csv": lambda: _listed(self.drives, stream=streams, port=ports),
            "lens.csv": lambda: _listed(self.lens, port=ports, element=elements),
            "trade_off.csv": lambda: asdict(self.trade_off),
            **as_built.tables(built(self.design).array, self.weights[:, 0]),
        }

    def files(self) -> dict[str, Callable[[], bytes]]:
        weights, design = self.nominal_weights, self.design
        deck = as_built.files(built(design).array, weights, design.centre_ghz)
        return {HFSS_SOURCES: lambda: to_hfss_sources(weights, as_built.ports_of(design)), **deck}

    def build_notes(self) -> list[str]:
        return [
            f"The positions are for {self.design.centre_ghz:g} GHz. The left columns give the "
            "information's weight at each element. The right columns give the drives of each beam "
            "port, in dB relative to the total power.",
            "drives.csv splits the interference into its independent streams, with their phases.",
        ]

    def _build(self) -> Columns:
        design, ports = self.design, signed_ports(self.design.elements)
        drives = self.drives[np.argsort(ports)]
        power = np.array([np.abs(drives[:, 0]) ** 2, np.sum(np.abs(drives[:, 1:]) ** 2, axis=1)])
        information_db, interference_db = np.where(power > 1e-15, power_db(power), np.nan).round(9)
        phase_deg = np.angle(drives[:, 0], deg=True).round(9)
        return {
            "element": np.arange(design.elements) + 1,
            "position_mm": built(design).array.positions_wl * LIGHT_MM_GHZ / design.centre_ghz,
            **weight_columns(self.nominal_weights),
            "port": np.sort(ports),
            "information_db": information_db,
            "information_phase_deg": np.where(np.isnan(information_db), np.nan, phase_deg),
            "interference_db": interference_db,
            **as_built.ports_of(self.design).columns("array_port"),
        }

    def _ber(self) -> Columns:
        curves = self.curves
        simulated = np.full(curves.theta_deg.size, np.nan)
        simulated[np.searchsorted(curves.theta_deg, SIMULATED_DEG)] = self.simulated_ber
        return {
            "theta_deg": curves.theta_deg,
            "ber": curves.ber,
            "ber_conventional": curves.ber_conventional,
            "secrecy_bits": curves.secrecy_bits,
            "ber_monte_carlo": simulated,
        }

    def _constellation(self) -> Columns:
        return {
            "sent_i": self.sent.real,
            "sent_q": self.sent.imag,
            "received_i": self.received_probe.real,
            "received_q": self.received_probe.imag,
        }

    def _pattern(self) -> Columns:
        return {
            "theta_deg": self.curves.theta_deg,
            "information_db": self.curves.information_db,
            "interference_db": self.curves.interference_db,
        }


def _listed(matrix: Complexes, **numbers: Integers) -> Columns:
    """Return a table with a row for each entry. ``numbers`` label the columns, then the rows."""
    (outer, columns), (inner, rows) = numbers.items()
    entries = matrix[np.ix_(np.argsort(rows), np.argsort(columns))].T.ravel()
    return {
        outer: np.repeat(np.sort(columns), rows.size),
        inner: np.tile(np.sort(rows), columns.size),
        "real": entries.real.round(15),
        "imag": entries.imag.round(15),
    }
