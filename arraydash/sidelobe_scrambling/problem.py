"""The side-lobe scrambling problem, as the page and the command line see it."""

from pathlib import Path

from arraydash import as_built
from arraydash.results.problem import Action, Changes, Plot, Problem

from .inputs import defaults
from .inputs.design import Design
from .inputs.fields import Fields
from .inputs.specify import built
from .outputs import figures
from .outputs.result import Result
from .solver import redraw, solve

_PROBE_HINT, _SHARE_HINT = "Click to move the probe", "Click to set the interference share"


def _baseline(design: Design) -> tuple[Changes, Changes]:
    """Compare the plain idea with our additions, both in our model, not the paper's."""
    plain = {"allocation": "fixed", "calibrate": False}
    return plain, {
        "allocation": "optimised",
        "calibrate": bool(design.lens_file or design.is_coupled),
    }


def _move_probe(design: Design, theta_deg: float, level: float) -> Changes:
    return {"probe_deg": round(theta_deg, 2)}


def _choose_share(design: Design, share: float, level: float) -> Changes:
    return {"interference_frac": min(round(share, 2), 0.99)}


def _probe_worst_lobe(result: Result) -> Changes:
    worst_deg = result.metrics.get("worst_sidelobe_deg")
    return {} if worst_deg is None else {"probe_deg": round(worst_deg, 2)}


PROBLEM = Problem(
    title="Side-lobe scrambling",
    summary="Design a lens-fed array that sends clean QPSK in one direction, and scrambles it in "
    "every side lobe.",
    source="Zhang, Ding and Fusco, IEEE Transactions on Antennas and Propagation, 2013 "
    "(the idea; the model and figures are ours)",
    method="Information drives one beam of a Fourier network, and independent interference drives "
    "the orthogonal beams, which all have a null in the wanted direction. That idea is the "
    "paper's. We hold only its abstract and introduction, so every formula and figure here is "
    "ours. Metrics come from the closed-form bit error rate of Gray-coded QPSK in Gaussian "
    "interference, for a receiver with one antenna that knows its own channel, in free space. "
    "A Monte Carlo simulation is drawn beside it.",
    design=Design,
    fields=Fields,
    result=Result,
    solve=solve,
    folder=Path(__file__).parent,
    examples={
        "sidelobe-scrambling-link": "A 10 GHz link, optimised",
        "sidelobe-scrambling": "Equal interference beams, after Zhang et al.",
        "sidelobe-scrambling-optimised": "Optimised interference",
        "sidelobe-scrambling-steered": "Between ports, with lens errors",
        "sidelobe-scrambling-qpsk": "QPSK interference",
        "sidelobe-scrambling-lens": "A lens and element from files",
        "sidelobe-scrambling-coupled": "Coupled dipoles leak, until calibrated",
        "sidelobe-scrambling-grating": "A grating lobe carries a readable copy",
    },
    plots={
        "ber": Plot(
            "Bit error rate",
            figures.ber,
            live=figures.live_ber,
            on_click=_move_probe,
            hint=_PROBE_HINT,
            mask=figures.mask,
            handles=figures.handles,
        ),
        "wanted": Plot("Constellation in the wanted direction", figures.wanted_constellation),
        "probe": Plot("Constellation at the probe", figures.probe_constellation),
        "patterns": Plot("Patterns", figures.patterns, on_click=_move_probe, hint=_PROBE_HINT),
        "secrecy": Plot("Secrecy rate", figures.secrecy, on_click=_move_probe, hint=_PROBE_HINT),
        "beamwidth": Plot(
            "BER beamwidth", figures.beamwidth, on_click=_choose_share, hint=_SHARE_HINT
        ),
        "sinr": Plot("Wanted SINR", figures.wanted_sinr, on_click=_choose_share, hint=_SHARE_HINT),
        "ports": Plot("Power at each port", figures.port_powers),
        **as_built.shared_plots(lambda result: (built(result.design), result.weights[:, 0])),
    },
    baseline=_baseline,
    dependent_defaults=defaults.DEPENDENT_DEFAULTS,
    sliders=defaults.sliders,
    redraw=redraw,
    baseline_name="Plain idea",
    actions=(Action("Probe the worst lobe", _probe_worst_lobe),),
)
