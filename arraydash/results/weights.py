"""An array's weights as an engineer sets them: in dB, as codes, and as HFSS's sources."""

from typing import Any

import numpy as np

from ..arrays import Complexes
from .csv_file import to_csv

HFSS_SOURCES = "hfss_sources.csv"


def weight_columns(
    weights: Complexes, phase_bits: int | None = None, amplitude_step_db: float | None = None
) -> dict[str, Any]:
    """The weights' columns of build.csv. A code counts steps of phase lead, or of attenuation.

    An element that is off has no level and no attenuator code.
    """
    relative = np.abs(weights) / np.abs(weights).max()
    level_db = 20 * np.log10(np.where(relative > 0, relative, np.nan))
    phase_deg = np.angle(weights, deg=True).round(9)
    columns = {"amplitude_db": level_db.round(9), "phase_deg": phase_deg}
    if amplitude_step_db:
        columns["attenuator_code"] = np.round(-level_db / amplitude_step_db)
    if phase_bits:
        states = 2**phase_bits
        columns["phase_code"] = np.round(phase_deg * states / 360).astype(int) % states
    return columns


def to_hfss_sources(weights: Complexes) -> bytes:
    """The table that Edit Sources loads: each port's incident power, 1 W at most, and phase."""
    watts = np.abs(weights) ** 2 / np.abs(weights).max() ** 2
    return to_csv(
        {
            "Source": [f"Port{number}:1" for number in range(1, weights.size + 1)],
            "Magnitude": [f"{power:.9g}W" for power in watts],
            # From 0° to 360°, since text that starts with a minus sign is a spreadsheet's formula.
            "Phase": [f"{phase:.6f}deg" for phase in np.angle(weights, deg=True).round(6) % 360],
        }
    )
