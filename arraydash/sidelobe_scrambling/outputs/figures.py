"""The plots of a scrambling transmitter."""

from collections.abc import Callable
from typing import Any

import numpy as np

from arraydash import plots
from arraydash.arrays import Complexes, Floats
from arraydash.arrays.factor import power_db
from arraydash.arrays.lobes import main_lobe
from arraydash.errors import Changes
from arraydash.plots import Figure, Trace
from arraydash.progress import Step
from arraydash.results.problem import Handle

from ..inputs.design import Design
from ..physics.curves import SIMULATED_DEG, Curves
from ..physics.link import required_sinr
from ..physics.network import signed_ports
from .result import Result

_LEAST_BER = 1e-30  # a logarithmic axis has no place for 0
_SHOWN_SYMBOLS = 500
_SYMBOLS = {"00": 1 + 1j, "10": -1 + 1j, "11": -1 - 1j, "01": 1 - 1j}
_SHARE = "Interference share (of the total power)"


def ber(result: Result) -> Figure:
    """Draw the main plot: the bit error rate against θ, with and without scrambling."""
    figure = _ber(result.design, result.curves, result.simulated_ber)
    if result.ideal_ber is not None:
        ideal = result.curves.theta_deg, np.maximum(result.ideal_ber, _LEAST_BER)
        figure["data"].insert(1, plots.line(*ideal, "Ideal", color=plots.PINK, width=1.3))
    floor = _floor(result.design)
    figure["data"] += plots.miss_marks((angle, max(rate, floor)) for angle, rate in result.misses())
    return figure


def mask(design: Design) -> list[Trace]:
    """Draw the limits: the highest BER in the beam, and the lowest BER in the side lobes."""
    (left, right), least = _beam_deg(design), design.least_sidelobe_ber
    angles = [-90, left, np.nan, left, right, np.nan, right, 90]
    rates = [least, least, np.nan, *[design.ber_threshold] * 2, np.nan, least, least]
    return [plots.limit(angles, rates, "Specification", hoverinfo="skip")]


def handles(design: Design) -> list[Handle]:
    """Return the direction and the two BER limits, which can be dragged."""
    (left, right), most = _beam_deg(design), design.ber_threshold
    wider = (right, 90) if design.wanted_deg <= 0 else (-90, left)

    def rate(key: str) -> Callable[[float], Changes]:
        return lambda value: {key: float(f"{np.clip(value, 1e-15, 0.49):.2g}")}

    def steer(angle: float) -> Changes:
        return {"steer_deg": round(float(np.clip(angle, -90, 90)), 1)}

    return [
        Handle("Steering angle", "x", design.wanted_deg, (_floor(design), most / 3), steer),
        Handle("Wanted BER", "y", most, (left, right), rate("ber_threshold")),
        Handle("Side-lobe BER", "y", design.least_sidelobe_ber, wider, rate("eavesdropper_ber")),
    ]


def live_ber(design: Design, step: Step) -> Figure | None:
    """Draw the bit error rate that a running simulation has counted so far."""
    return _ber(design, *step.pattern()) if step.pattern else None


def patterns(result: Result) -> Figure:
    """Draw the patterns of the information and of the interference, with the noise level."""
    design, curves = result.design, result.curves
    top = max(curves.information_db.max(), curves.interference_db.max(), 0) + 3
    floor = min(-45, 5 * np.floor(curves.information_db.max() / 5) - 40)
    traces = [
        plots.line(curves.theta_deg, curves.information_db, "Information", compare=True),
        plots.line(
            curves.theta_deg,
            curves.interference_db,
            "Interference",
            color=plots.ORANGE,
            compare=True,
        ),
        plots.line([-90, 90], [-design.snr_db] * 2, "Noise", color=plots.GREY, dash="dot"),
        *plots.lobe_marks(main_lobe(curves.theta_deg, curves.information_db)),
        _probe(design, floor, top) | {"showlegend": False},
    ]
    level = plots.axis("Level (dB)", (floor, top))
    return plots.figure(traces, plots.theta_axis(dtick=30), level, hovermode="x")


def secrecy(result: Result) -> Figure:
    """Draw the secrecy rate against an eavesdropper at each angle."""
    curves = result.curves
    top = 1.08 * max(curves.secrecy_bits.max(), curves.secrecy_conventional_bits.max(), 0.1)
    traces = [
        _conventional(curves.theta_deg, curves.secrecy_conventional_bits),
        plots.line(curves.theta_deg, curves.secrecy_bits, "Scrambled", compare=True),
        _probe(result.design, 0, top) | {"showlegend": False},
    ]
    rate = plots.axis("Secrecy rate (bits per symbol)", (0, top))
    return plots.figure(traces, plots.theta_axis(dtick=30), rate, hovermode="x")


def wanted_constellation(result: Result) -> Figure:
    """Draw the symbols that the wanted receiver gets."""
    design = result.design
    return _constellation(result, result.received_wanted, design.wanted_deg, "wanted_ber")


def probe_constellation(result: Result) -> Figure:
    """Draw the symbols that a receiver at the probe angle gets."""
    return _constellation(result, result.received_probe, result.design.probe_deg, "probe_ber")


def beamwidth(result: Result) -> Figure:
    """Draw the BER beamwidth against the interference share."""
    widths, conventional = result.trade_off.ber_beamwidth_deg, "conventional_beamwidth_deg"
    traces = [
        _conventional(np.array([0, 1]), np.full(2, result.metrics[conventional])),
        *_against_share(result, widths, "ber_beamwidth_deg"),
    ]
    width = plots.axis("BER beamwidth (°)", (0, 1.08 * max(widths.max(), 0.1)))
    return plots.figure(traces, plots.axis(_SHARE, (0, 1)), width, hovermode="x")


def wanted_sinr(result: Result) -> Figure:
    """Draw the wanted receiver's SINR against the interference share."""
    needed_db = power_db(required_sinr(result.design.ber_threshold))
    traces = [
        plots.limit([0, 1], np.full(2, needed_db), "Needed"),
        *_against_share(result, result.trade_off.wanted_sinr_db, "wanted_sinr_db"),
    ]
    level = plots.axis("Wanted SINR (dB)")
    return plots.figure(traces, plots.axis(_SHARE, (0, 1)), level, hovermode="x")


def port_powers(result: Result) -> Figure:
    """Draw each beam port's share of the information and interference power."""
    ports = signed_ports(result.design.elements)
    order = np.argsort(ports)
    percent = 100 * np.abs(result.drives[order]) ** 2
    traces = [
        plots.bars(ports[order], percent[:, 0], "Information"),
        plots.bars(ports[order], percent[:, 1:].sum(axis=1), "Interference", color=plots.ORANGE),
    ]
    port = plots.axis("Beam port", dtick=int(np.ceil(ports.size / 16)))
    return plots.figure(traces, port, plots.axis("Drive power (%)"), barmode="stack")


def _ber(design: Design, curves: Curves, simulated: Floats) -> Figure:
    floor = _floor(design)
    counted = np.where(simulated > 0, simulated, np.nan)
    # Every point on the beam's flanks; elsewhere they would only merge into a thick line.
    shown = (counted < 0.05) | (np.arange(counted.size) % 4 == 0)
    points = SIMULATED_DEG[shown], counted[shown]
    kind = "Gaussian" if design.interference == "gaussian" else "QPSK"
    traces = [
        _conventional(curves.theta_deg, np.maximum(curves.ber_conventional, _LEAST_BER)),
        plots.markers(*points, f"Simulated, {kind}", color=plots.SKY, size=5),
        plots.line(curves.theta_deg, np.maximum(curves.ber, _LEAST_BER), "Scrambled", compare=True),
        *mask(design),
        _probe(design, floor, 1),
    ]
    decades = int(np.ceil(-np.log10(floor) / 8))
    rate = plots.axis("Bit error rate", (np.log10(floor), 0), type="log", dtick=decades)
    return plots.figure(traces, plots.theta_axis(dtick=30), rate, hovermode="x")


def _floor(design: Design) -> float:
    return min(1e-6, design.ber_threshold / 100)


def _beam_deg(design: Design) -> Floats:
    """Return the two angles at which the side lobes begin."""
    sines = np.sin(np.radians(design.wanted_deg)) + np.array([-1, 1]) / design.aperture_wl
    return np.degrees(np.arcsin(sines.clip(-1, 1)))


def _conventional(x: Floats, y: Floats) -> Trace:
    return plots.line(x, y, "Conventional", color=plots.GREY, width=1.3)


def _probe(design: Design, low: float, high: float) -> Trace:
    angles = [design.probe_deg] * 2
    return plots.line(angles, [low, high], "Probe", color=plots.GREEN, width=1.5, hoverinfo="skip")


def _against_share(result: Result, values: Floats, metric: str) -> list[Trace]:
    here = [result.design.interference_frac], [result.metrics[metric]]
    return [
        plots.line(result.trade_off.interference_frac, values, "Scrambled", compare=True),
        plots.markers(*here, "This design", color=plots.ORANGE, size=10, hoverinfo="skip"),
    ]


def _constellation(result: Result, received: Complexes, theta_deg: float, metric: str) -> Figure:
    """Draw received symbols in the colour of the one that was sent, so scrambling mixes them."""
    sent, received = result.sent[:_SHOWN_SYMBOLS], received[:_SHOWN_SYMBOLS]
    caption = f"{theta_deg:.1f}°: ".replace("-", "−")
    traces, reach = [], 1.5
    if np.isnan(received[0]):
        caption += "no information arrives"
    else:
        rate = result.metrics[metric]
        caption += f"BER {rate:.2g}".replace("-", "−") if rate > 1e-15 else "BER < 10⁻¹⁵"
        caption += " · coloured by the symbol sent"
        reach = max(reach, 1.05 * float(np.quantile(np.abs(received), 0.98)))
        for (bits, symbol), color in zip(_SYMBOLS.items(), plots.COLORS, strict=False):
            own = received[np.isclose(sent * np.sqrt(2), symbol)]
            traces.append(plots.markers(own.real, own.imag, bits, color=color, size=4, opacity=0.7))
    ideal = np.array(list(_SYMBOLS.values())) / np.sqrt(2)
    traces.append(plots.markers(ideal.real, ideal.imag, "Sent", color=plots.RED, symbol="x"))
    cross: dict[str, Any] = {"zeroline": True, "zerolinecolor": plots.GREY}
    above = {"xref": "paper", "yref": "paper", "x": 0, "y": 1, "yanchor": "bottom"}
    return plots.figure(
        traces,
        plots.axis("In phase, equalised", (-reach, reach), **cross),
        plots.axis("Quadrature", (-reach, reach), scaleanchor="x", **cross),
        annotations=[{"text": caption, "showarrow": False, **above}],
        showlegend=False,
    )
