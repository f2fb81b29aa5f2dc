"""A synthetic, oblong panel of dipoles in each model of coupling, and its beams."""

from functools import cache

import numpy as np

from arraydash.planar_array import Coupling, Design, EmbeddedSpheres, solve

from .. import nec
from . import recompute

PANEL = nec.Panel()
LATTICE = {"columns": 6, "rows": 4, "spacing_y_wl": 0.55, "frequency_ghz": 1}
DIPOLES = {"dipole_length_wl": PANEL.length_wl, "source_ohm": PANEL.ohm}
STEERED = {"steer_theta_deg": 18, "steer_phi_deg": 30}
NULL = {"theta_deg": 44, "phi_deg": 200, "radius_deg": 4, "level_db": -50}
PENCIL = {"method": "pencil", "mainlobe_u": 0.5, "mainlobe_v": 0.66, "nulls": [NULL], **STEERED}
CORNERS = [(-0.25, -0.15), (0.35, -0.2), (0.3, 0.25), (-0.15, 0.1)]
FOOTPRINT = {
    "method": "footprint",
    "footprint": [{"u": u, "v": v} for u, v in CORNERS],
    **{"transition_uv": 0.6, "ripple_db": 0.5, "sidelobe_db": -24, "margin_db": 0.5},
}


@cache
def model(name):
    lone = {"element_pattern_file": element(nec.Panel(1, 1))} if name in ("matrix", "lone") else {}
    if name == "embedded":
        return {"embedded_patterns_file": EmbeddedSpheres.read(PANEL.output().encode(), "a.out")}
    if name == "matrix":
        return {"coupling_file": Coupling.from_matrices(PANEL.s_matrix()), **lone}
    return lone or DIPOLES


def element(panel):
    """The pattern of one element alone, with all of its ports driven."""
    output = nec.run(panel.deck([[1]], 3.0)).encode()
    return Design.from_values(
        {"element_pattern_file": "a.out"}, lambda _: output
    ).element_pattern_file


@cache
def solved(name, job="pencil"):
    return solve(
        Design(**LATTICE, **{"pencil": PENCIL, "footprint": FOOTPRINT}[job], **model(name))
    )


def weights_of(result):
    table = recompute.exported(result)
    return table["amplitude"] * np.exp(1j * np.radians(table["phase_deg"]))


def levels_db(fields):
    return 10 * np.log10(np.sum(np.abs(fields) ** 2, axis=0) + 1e-30)


def pencil_figures(theta, phi, level):
    """The side lobes and the null from the steered direction, on NEC's own samples."""
    (u, v), (u0, v0) = recompute.sines(theta, phi), recompute.sines(18, 30)
    steered = level[(theta == 18) & (phi == 30)].item()
    lobe = level[np.hypot((u - u0) / 0.5, (v - v0) / 0.66) >= 1].max()
    (un, vn), rise = recompute.sines(44, 200), np.cos(np.radians(44))
    is_null = u * un + v * vn + np.cos(np.radians(theta)) * rise >= np.cos(np.radians(4.001))
    return lobe - steered, level[is_null].max() - steered
