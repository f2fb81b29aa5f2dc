"""What every array as built reports: its metrics, ports.csv, and a deck for NEC."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..arrays import LIGHT_MM_GHZ, Complexes, Floats
from ..arrays.dipoles import Wire
from ..arrays.factor import field_db
from ..arrays.model import Array
from ..results.csv_file import Columns
from ..results.solution import Metric
from .model import Built

METRICS = {
    "realised_gain_dbi": Metric(
        "Realised gain",
        "The realised gain is the peak gain at the centre frequency, relative to the power "
        "incident on all ports.",
        "dBi",
        "{:.1f}",
    ),
    "reflected_power_frac": Metric(
        "Reflected power",
        "This share of the incident power is reflected back into the ports.",
        "",
        "{:.1%}",
    ),
    "coupling_misfit_frac": Metric(
        "Coupling misfit",
        "The misfit says how far the coupling matrix is from that of identical single-mode "
        "elements. Up to 0.02, the matrix predicts the embedded patterns well.",
        "",
        "{:.4f}",
    ),
}
_SEGMENTS = 21


def metrics(built: Built, weights: Complexes, theta_deg: Floats) -> dict[str, Any]:
    """Return those of `METRICS` that the model can give. The peak is sought at ``theta_deg``."""
    found = {
        "realised_gain_dbi": built.array.realised_gain_dbi(weights, theta_deg),
        "reflected_power_frac": built.array.reflected_power_frac(weights),
        "coupling_misfit_frac": built.misfit,
    }
    return {key: value for key, value in found.items() if value is not None}


def tables(array: Array, weights: Complexes) -> dict[str, Callable[[], Columns]]:
    """Return what makes ports.csv, for an array with coupling."""
    return {"ports.csv": partial(port_table, array, weights, False)} if array.is_coupled else {}


def files(array: Array, weights: Complexes, frequency_ghz: float) -> dict[str, Callable[[], bytes]]:
    """Return what makes array.nec, for dipoles."""
    if not isinstance(array.element, Wire):
        return {}
    return {"array.nec": lambda: nec_deck(array, weights, frequency_ghz, False).encode()}


def active_reflection_db(array: Array, weights: Complexes, freq_ratio: float = 1.0) -> Floats:
    """Return each port's active reflection in dB, or NaN if it is unknown or not driven."""
    reflection = array.active_reflection(weights, freq_ratio)
    return np.full(array.elements, np.nan) if reflection is None else field_db(reflection)


def nec_deck(array: Array, weights: Complexes, frequency_ghz: float, is_panel: bool) -> str:
    """Return the dipoles in metres, each behind its source impedance and driven with its weight.

    The deck asks for a line's cut at φ = 0°, or for a panel's hemisphere in steps of 1°.
    """
    assert isinstance(array.element, Wire)
    dipoles, metres = array.element.dipoles, LIGHT_MM_GHZ / frequency_ghz / 1000
    half, height, radius = metres * np.array(
        [dipoles.length_wl / 2, dipoles.height_wl, dipoles.radius_wl]
    )
    tags, feed = range(1, array.elements + 1), _SEGMENTS // 2 + 1
    cards = [
        f"CM {array.elements} parallel dipoles, from arraydash.",
        "CE",
    ]
    cards += [
        _card("GW", tag, _SEGMENTS, x, y - half, height, x, y + half, height, radius)
        for tag, (x, y, _) in zip(tags, metres * array.aperture.places_wl, strict=True)
    ]
    cards += ["GE 1", "GN 1"] if height else ["GE 0"]
    cards += [_card("LD", 4, tag, feed, feed, dipoles.source_ohm, 0) for tag in tags]
    cards.append(_card("FR", 0, 1, 0, 0, 1000 * frequency_ghz, 0))
    cards += [
        _card("EX", 0, tag, feed, 0, volts.real, volts.imag)
        for tag, volts in zip(tags, weights.round(12), strict=True)
        if volts  # NEC reads 0 V as 1 V
    ]
    cards.append("RP 0 91 360 1000 0 0 1 1" if is_panel else "RP 0 721 1 1000 -90 0 0.25 0")
    return "\n".join([*cards, "EN", ""])


def _card(name: str, *numbers: float) -> str:
    return " ".join([name, *(f"{number + 0:.7g}" for number in numbers)])


def port_table(array: Array, weights: Complexes, is_panel: bool) -> Columns:
    """Return the columns of ports.csv."""
    x, y = array.aperture.x_wl, array.aperture.y_wl
    return {
        "element": np.arange(array.elements) + 1,
        **({"x_wl": x, "y_wl": y} if is_panel else {"position_wl": x}),
        "active_reflection_db": active_reflection_db(array, weights),
        **array.ports.columns(),
    }
