"""From a design to its result: the closed forms, then the simulation."""

from typing import Any

import numpy as np

from arraydash.arrays import Floats
from arraydash.arrays.factor import power_db
from arraydash.progress import Progress, Step, silent

from .inputs.design import Design
from .inputs.specify import Transmitter, build, leak_ratio
from .outputs import verdict
from .outputs.result import Result
from .physics.curves import SIMULATED_DEG, Curves, TradeOff, against_angle
from .physics.link import Link, bit_error_rate, required_sinr, secrecy_bits, with_share
from .physics.measure import beamwidths_deg, search_grid, worst_sidelobe_deg
from .physics.simulation import constellations, error_rates

_SHARES = np.arange(100) / 100
_CONSTELLATION_SYMBOLS = 2000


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
    # Separate generators, so that the symbols do not change the lens, nor the lens the symbols.
    lens_rng, ber_rng, probe_rng = map(
        np.random.default_rng, np.random.SeedSequence(design.seed).spawn(3)
    )
    transmitter = build(design, lens_rng)
    link, share = transmitter.link, design.interference_frac
    corners = design.element_pattern_file.theta_deg if design.element_pattern_file else ()
    grid = search_grid(design.aperture_wl, np.array(corners))
    trade_off = _trade_off(design, link, grid)
    metrics = {
        **_wanted_metrics(design, transmitter),
        **_sidelobe_metrics(design, link, grid),
        "ber_beamwidth_deg": trade_off.ber_beamwidth_deg[trade_off.interference_frac == share][0],
        "conventional_beamwidth_deg": trade_off.ber_beamwidth_deg[0],
        "probe_ber": bit_error_rate(link.sinr(np.array([design.probe_deg]), share))[0],
    }
    metrics["meets_spec"] = all(check.passed for check in verdict.checks(design, metrics).values())
    curves = against_angle(link, design.wanted_deg, share)
    sent, (at_wanted, at_probe) = constellations(
        probe_rng,
        link.gains(np.array([design.wanted_deg, design.probe_deg]), share),
        link.noise,
        _CONSTELLATION_SYMBOLS,
        gaussian=design.interference == "gaussian",
    )
    simulated = _simulate(design, link, curves, ber_rng, progress)
    return Result(
        design=design,
        metrics=metrics,
        warnings=verdict.warnings(design, metrics, probe_in_null=bool(np.isnan(at_probe[0]))),
        weights=with_share(link.beams, share),
        drives=transmitter.drives,
        lens=transmitter.lens,
        curves=curves,
        trade_off=trade_off,
        simulated_ber=simulated,
        sent=sent,
        received_wanted=at_wanted,
        received_probe=at_probe,
    )


def _trade_off(design: Design, link: Link, grid: Floats) -> TradeOff:
    shares = np.union1d(_SHARES, [design.interference_frac])
    needed = required_sinr(design.ber_threshold)
    widths = beamwidths_deg(link, grid, design.wanted_deg, needed, shares)
    return TradeOff(shares, widths, power_db(link.sinr(np.array([design.wanted_deg]), shares)))


def _wanted_metrics(design: Design, transmitter: Transmitter) -> dict[str, Any]:
    link, share, at = transmitter.link, design.interference_frac, np.array([design.wanted_deg])
    sinr = link.sinr(at, share)[0]
    largest = link.largest_share(at, required_sinr(design.ber_threshold))[0]
    metrics = {
        "wanted_deg": design.wanted_deg,
        "wanted_sinr_db": power_db(sinr),
        "wanted_ber": bit_error_rate(sinr),
        "leak_db": power_db(leak_ratio(np.abs(link.gains(at, share)[0]) ** 2)),
        "max_interference_frac": largest if largest >= 0 else None,
    }
    if design.amplitude_sigma_db or design.phase_sigma_deg:
        metrics["mean_leak_db"] = power_db(transmitter.mean_leak)
    return metrics


def _sidelobe_metrics(design: Design, link: Link, grid: Floats) -> dict[str, Any]:
    share, wanted, lobe = design.interference_frac, design.wanted_deg, 1 / design.aperture_wl
    worst, conventional = (worst_sidelobe_deg(link, grid, wanted, lobe, a) for a in (share, 0))
    if worst is None or conventional is None:
        return {"min_sidelobe_ber": None}
    at_wanted, at_worst, unscrambled = link.sinr(
        np.array([wanted, worst, conventional]), np.array([share, share, 0])
    )
    return {
        "min_sidelobe_ber": bit_error_rate(at_worst),
        "conventional_sidelobe_ber": bit_error_rate(unscrambled),
        "worst_sidelobe_deg": worst,
        "min_secrecy_bits": secrecy_bits(at_wanted, at_worst),
    }


def _simulate(
    design: Design, link: Link, curves: Curves, rng: np.random.Generator, progress: Progress
) -> Floats:
    def report(sent: int, ber: Floats) -> None:
        progress(Step(sent / design.symbols, f"{sent:,} symbols", pattern=lambda: (curves, ber)))

    gains = link.gains(SIMULATED_DEG, design.interference_frac)
    gaussian = design.interference == "gaussian"
    for sent, ber in error_rates(rng, gains, link.noise, design.symbols, gaussian=gaussian):
        report(sent, ber)
    return ber
