"""An array's weights as an engineer sets them: in dB, as codes, and as HFSS's sources."""

import re
from typing import Any

import numpy as np

from ..arrays import Complexes, Floats
from ..arrays.ports import Ports
from .csv_file import to_csv

HFSS_SOURCES = "hfss_sources.csv"
DELAY_NOTE = (
    "Phase is the whole phase at the centre frequency, the time delay's included. Set the delay, "
    "and set the phase shifter to the shifter phase or its code."
)
_TERMINAL = re.compile(r"_T\d+$")


def weight_columns(
    weights: Complexes,
    phase_bits: int | None = None,
    amplitude_step_db: float | None = None,
    phase_codes: str = "advance",
    delay_phase: Floats | float = 0.0,
) -> dict[str, Any]:
    """Return the weights' columns of build.csv.

    An attenuator code counts steps below the strongest element. A phase code counts steps of
    phase lead, or of lag if ``phase_codes`` is "delay". An element that is off has no level and
    no attenuator code. Where time delays give the phases ``delay_phase``, in radians, the shifter
    gives only the rest.
    """
    relative = np.abs(weights) / np.abs(weights).max()
    level_db = 20 * np.log10(np.where(relative > 0, relative, np.nan))
    phase_deg = np.angle(weights, deg=True).round(9)
    columns = {"amplitude_db": level_db.round(9), "phase_deg": phase_deg}
    if np.ndim(delay_phase):
        trims = weights * np.exp(-1j * delay_phase)
        phase_deg = np.angle(trims / trims[relative.argmax()], deg=True).round(9) + 0.0
        columns["shifter_phase_deg"] = phase_deg
    if amplitude_step_db:
        columns["attenuator_code"] = np.round(-level_db / amplitude_step_db)
    if phase_bits:
        states = 2**phase_bits
        counted_deg = -phase_deg if phase_codes == "delay" else phase_deg
        columns["phase_code"] = np.round(counted_deg * states / 360).astype(int) % states
    return columns


def code_notes(
    phase_bits: int | None, amplitude_step_db: float | None, phase_codes: str
) -> list[str]:
    """Return the sentences that say how the codes of `weight_columns` count."""
    notes = []
    if phase_bits:
        sense = "delay (lag)" if phase_codes == "delay" else "advance (lead)"
        notes.append(
            f"A phase code counts steps of {360 / 2**phase_bits:g}° of phase {sense}. Check that "
            "against your shifter's data sheet: the opposite sense mirrors the beam."
        )
    if amplitude_step_db:
        notes.append(f"An attenuator code counts steps of {amplitude_step_db:g} dB.")
    return notes


def to_hfss_sources(weights: Complexes, ports: Ports) -> bytes:
    """Return the table that HFSS's Edit Sources loads, with a row for each port in its own order.

    A source has its name from the user's files, or else is PortN:1. A Modal design takes each
    incident power, 1 W at most. A Terminal design, whose names end as in _T1, takes volts.
    """
    names, order = ports.sources(weights.size), np.argsort(ports.numbers or range(weights.size))
    amplitudes = np.abs(weights[order]) / np.abs(weights).max()
    if all(_TERMINAL.search(name) for name in names):
        magnitudes = [f"{volts:.9g}V" for volts in amplitudes]
    else:
        magnitudes = [f"{watts:.9g}W" for watts in amplitudes**2]
    # From 0° to 360°, since text that starts with a minus sign is a spreadsheet's formula.
    phases_deg = np.angle(weights[order], deg=True).round(6) % 360
    return to_csv(
        {
            "Source": [names[index] for index in order],
            "Magnitude": magnitudes,
            "Phase": [f"{phase:.6f}deg" for phase in phases_deg],
        }
    )
