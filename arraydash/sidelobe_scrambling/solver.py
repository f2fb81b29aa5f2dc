"""From a design to its result: the closed forms, the lens's errors, then the simulation."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from arraydash import as_built
from arraydash.arrays import Complexes, Floats
from arraydash.arrays.factor import power_db
from arraydash.arrays.lobes import main_lobe
from arraydash.arrays.model import Array, directivity_dbi
from arraydash.progress import Progress, Step, part, silent

from .inputs import specify
from .inputs.design import Design
from .inputs.specify import Transmitter
from .outputs import verdict
from .outputs.result import Result
from .physics.curves import SIMULATED_DEG, Curves, TradeOff, against_angle
from .physics.link import Link, bit_error_rate, leak_ratio, required_sinr, secrecy_bits, with_share
from .physics.measure import beamwidths_deg, in_sidelobes, search_grid, worst_sidelobe_deg
from .physics.simulation import constellations, error_rates
from .physics.tolerance import trial_sinrs

_SHARES = np.arange(100) / 100
_CONSTELLATION_SYMBOLS = 2000
_LENS, _SYMBOLS, _PROBE, _TRIALS = range(4)
_WORTH_A_CHANGE = 1.01
"""The ratio of side-lobe BERs from which equal shares count as the better allocation."""


@dataclass(frozen=True, eq=False)
class _Candidate:
    """One allocation of the interference, and how well it serves."""

    design: Design
    transmitter: Transmitter
    yield_frac: float
    """The share of the lenses that pass. With no errors it is 1 or 0."""
    sidelobe_ber: float
    """The least BER in the side lobes, without random errors."""


def solve(design: Design, *, progress: Progress = silent) -> Result:
    """Build the transmitter, and find what a receiver at each angle can read of it.

    Parameters
    ----------
    design
        The specification, the hardware and the method.
    progress
        Called often with a step that has ``fraction``, ``stage`` and ``costs``.

    Returns
    -------
    Result
        If a requirement is out of reach, the best design found, with ``meets_spec`` false and
        a warning that says what to relax.

    Notes
    -----
    BER = ½ erfc √(SINR/2), that of Gray-coded QPSK in Gaussian interference and noise.

    References
    ----------
    Zhang, Ding and Fusco, IEEE Transactions on Antennas and Propagation, 2013 (the idea; the
    model and figures are ours).

    Examples
    --------
    >>> from arraydash.sidelobe_scrambling import Design, solve
    >>> result = solve(Design())
    >>> result.metrics["min_sidelobe_ber"] > 0.2
    True
    """
    progress(Step(0, "Closed forms"))
    built, share = specify.built(design), design.interference_frac
    corners = design.element_pattern_file.theta_deg if design.element_pattern_file else ()
    grid = search_grid(design.aperture_wl, np.array(corners))
    drawn = 0.5 if design.has_errors else 0.0
    chosen = _best_allocation(design, built.array, grid, part(progress, 0, drawn))
    transmitter = chosen.transmitter
    lens = specify.with_errors(design, transmitter.lens, _generator(design, _LENS))
    link = specify.link(design, built.array, lens @ transmitter.drives)
    trade_off, curves = _trade_off(design, link, grid), against_angle(link, share)
    drives, weights = with_share(transmitter.drives, share), with_share(link.beams, share)
    metrics = {
        **_wanted_metrics(design, link),
        **_sidelobe_metrics(design, link, grid),
        **_beam_metrics(curves),
        **as_built.metrics(built, link.beams[:, 0], curves.theta_deg),
        "ber_beamwidth_deg": trade_off.ber_beamwidth_deg[trade_off.interference_frac == share][0],
        "conventional_beamwidth_deg": trade_off.ber_beamwidth_deg[0],
    }
    if design.has_errors:
        leak = specify.mean_leak(design, built.array, transmitter.lens, drives)
        metrics |= {"mean_leak_db": power_db(leak), "yield_frac": chosen.yield_frac}
    if design.allocation == "optimised":
        metrics["equal_shares"] = chosen.design.allocation == "equal"
    if "reflected_power_frac" in metrics:
        metrics["total_reflected_frac"] = _reflected_frac(built.array, weights)
    return Result(
        design=design,
        judged_on=built.judged_on + (", one draw of the lens errors" if design.has_errors else ""),
        weights=weights,
        beams=link.beams,
        nominal_weights=transmitter.lens @ transmitter.drives[:, 0],
        drives=drives,
        lens=lens,
        curves=curves,
        ideal_ber=_ideal_ber(chosen.design, link, curves),
        trade_off=trade_off,
        simulated_ber=_simulate(design, link, curves, part(progress, drawn, 1)),
        **_probed(design, link, metrics),
    )


def redraw(result: Result, design: Design) -> Result:
    """Return the result with its probe at the design's angle."""
    link = specify.link(design, specify.built(design).array, result.beams)
    return replace(result, design=design, **_probed(design, link, result.metrics))


def _best_allocation(design: Design, array: Array, grid: Floats, progress: Progress) -> _Candidate:
    """Return the design's own allocation, or equal shares if those beat the optimised ones.

    The optimum leaves out noise, coupling and the errors in the interference's own field.
    """
    if design.allocation != "optimised":
        return _candidate(design, array, grid, progress)
    optimised = _candidate(design, array, grid, part(progress, 0, 0.5))
    equal = _candidate(design.replace(allocation="equal"), array, grid, part(progress, 0.5, 1))
    to_beat = optimised.yield_frac, _WORTH_A_CHANGE * optimised.sidelobe_ber
    return equal if (equal.yield_frac, equal.sidelobe_ber) > to_beat else optimised


def _candidate(design: Design, array: Array, grid: Floats, progress: Progress) -> _Candidate:
    transmitter = specify.transmitter(design, array)
    link = specify.link(design, array, transmitter.lens @ transmitter.drives)
    angles = np.r_[design.wanted_deg, in_sidelobes(grid, design.wanted_deg, 1 / design.aperture_wl)]
    ber = bit_error_rate(link.sinr(angles, design.interference_frac))
    least = float(ber[1:].min(initial=0.5))
    passed = float(ber[0] <= design.ber_threshold and least >= design.least_sidelobe_ber)
    if design.has_errors:
        passed = _yield(design, link, transmitter, grid, progress)
    return _Candidate(design, transmitter, passed, least)


def _reflected_frac(array: Array, weights: Complexes) -> float:
    """Return the reflected share of all streams, whose powers add because they are independent."""
    powers = np.sum(np.abs(weights) ** 2, axis=0)
    sent = powers > 0
    shares = np.array([array.reflected_power_frac(stream) for stream in weights.T[sent]])
    return float(np.average(shares, weights=powers[sent]))


def _generator(design: Design, use: int) -> np.random.Generator:
    """Return the random stream of one use, so that the symbols and the lens stay independent."""
    return np.random.default_rng(np.random.SeedSequence(design.seed, spawn_key=(use,)))


def _probed(design: Design, link: Link, metrics: dict[str, Any]) -> dict[str, Any]:
    """Return all the fields of a result that depend on the probe's angle."""
    share, angles = design.interference_frac, np.array([design.wanted_deg, design.probe_deg])
    sent, (at_wanted, at_probe) = constellations(
        _generator(design, _PROBE),
        link.gains(angles, share),
        link.noise,
        _CONSTELLATION_SYMBOLS,
        gaussian=design.interference == "gaussian",
    )
    return {
        "metrics": metrics | {"probe_ber": bit_error_rate(link.sinr(angles, share))[1]},
        "verdict": tuple(verdict.judge(design, metrics, probe_in_null=bool(np.isnan(at_probe[0])))),
        "sent": sent,
        "received_wanted": at_wanted,
        "received_probe": at_probe,
    }


def _trade_off(design: Design, link: Link, grid: Floats) -> TradeOff:
    shares = np.union1d(_SHARES, [design.interference_frac])
    widths = beamwidths_deg(link, grid, required_sinr(design.ber_threshold), shares)
    return TradeOff(shares, widths, power_db(link.sinr(np.array([design.wanted_deg]), shares)))


def _wanted_metrics(design: Design, link: Link) -> dict[str, Any]:
    share, at = design.interference_frac, np.array([design.wanted_deg])
    sinr = link.sinr(at, share)[0]
    largest = link.largest_share(at, required_sinr(design.ber_threshold))[0]
    return {
        "wanted_deg": design.wanted_deg,
        "wanted_sinr_db": power_db(sinr),
        "wanted_ber": bit_error_rate(sinr),
        "leak_db": power_db(leak_ratio(np.abs(link.gains(at, share)[0]) ** 2)),
        "max_interference_frac": largest if largest >= 0 else None,
    }


def _sidelobe_metrics(design: Design, link: Link, grid: Floats) -> dict[str, Any]:
    share = design.interference_frac
    highest = partial(worst_sidelobe_deg, link, grid, 1 / design.aperture_wl)
    worst, conventional = (highest(partial(link.sinr, share=each)) for each in (share, 0))
    needed = partial(link.largest_share, sinr=required_sinr(design.least_sidelobe_ber))
    if worst is None or conventional is None:
        return {"min_sidelobe_ber": None}
    at_wanted, at_worst, unscrambled = link.sinr(
        np.array([design.wanted_deg, worst, conventional]), np.array([share, share, 0])
    )
    return {
        "min_sidelobe_ber": bit_error_rate(at_worst),
        "conventional_sidelobe_ber": bit_error_rate(unscrambled),
        "worst_sidelobe_deg": worst,
        "min_secrecy_bits": secrecy_bits(at_wanted, at_worst),
        "min_interference_frac": max(needed(np.array([highest(needed)]))[0], 0),
    }


def _beam_metrics(curves: Curves) -> dict[str, Any]:
    lobe = main_lobe(curves.theta_deg, curves.information_db)
    return {
        "beamwidth_deg": lobe.beamwidth_deg,
        "peak_sidelobe_db": lobe.sidelobe_db,
        "total_directivity_dbi": directivity_dbi(curves.theta_deg, curves.information_db),
    }


def _yield(
    design: Design, link: Link, transmitter: Transmitter, grid: Floats, progress: Progress
) -> float:
    rng = _generator(design, _TRIALS)
    wanted, sidelobe = trial_sinrs(
        link,
        design.interference_frac,
        in_sidelobes(grid, design.wanted_deg, 1 / design.aperture_wl),
        lambda: specify.with_errors(design, transmitter.lens, rng) @ transmitter.drives,
        design.trials,
        progress,
    )
    is_read = wanted >= required_sinr(design.ber_threshold)
    return float(np.mean(is_read & (sidelobe <= required_sinr(design.least_sidelobe_ber))))


def _ideal_ber(design: Design, link: Link, curves: Curves) -> Floats | None:
    """Return the BER that the same design would give without coupling, or None if it has none."""
    if not link.array.is_coupled:
        return None
    array = link.array.ideal()
    ideal = specify.transmitter(design, array)
    link = specify.link(design, array, ideal.lens @ ideal.drives)
    return bit_error_rate(link.sinr(curves.theta_deg, design.interference_frac))


def _simulate(design: Design, link: Link, curves: Curves, progress: Progress) -> Floats:
    def report(sent: int, ber: Floats) -> None:
        progress(Step(sent / design.symbols, f"{sent:,} symbols", pattern=lambda: (curves, ber)))

    gains = link.gains(SIMULATED_DEG, design.interference_frac)
    rng, gaussian = _generator(design, _SYMBOLS), design.interference == "gaussian"
    for sent, ber in error_rates(rng, gains, link.noise, design.symbols, gaussian=gaussian):
        report(sent, ber)
    return ber
