"""Sending an array's design to the calibration page, which lines and panels both offer."""

from typing import Any

from ..errors import Changes, InputError
from ..results.problem import HandOver
from ..results.solution import Result
from .fields import ModelFields
from .model import aperture_of
from .ports import ports_of
from .uploads.element import ElementPattern
from .uploads.excitations import PanelExcitations
from .uploads.mask import Mask
from .uploads.swept import MAX_ELEMENTS

_OF_ANOTHER_UNIT: Changes = {
    **dict.fromkeys(("measurements_file", "settings_file", "states_file")),
    **dict.fromkeys(("attenuator_range_db", "cut_phi_deg")),
    "skipped_settings": [],
    "positions_wl": [],
    "spacing_wl": 0.5,
    "max_angle_deg": 90.0,
}
"""What the page holds of an earlier calibration must not be taken for this array's."""


def calibration_values(result: Result) -> dict[str, Any]:
    """Return the calibration's keys: the weights, positions, ports, mask, steps and model."""
    design, table = result.design, result.table("excitations.csv")
    if (count := len(table["element"])) > MAX_ELEMENTS:
        raise InputError(
            f"This array has {count} elements, and a calibration takes {MAX_ELEMENTS} at most."
        )
    ports, element = ports_of(design), design.element_pattern_file
    names = ports.names or (tuple(map(str, ports.numbers)) if ports else ())
    weights = PanelExcitations(
        name="design weights",
        amplitude=table["amplitude"].tolist(),
        phase_deg=table["phase_deg"].tolist(),
        places=aperture_of(design).places_wl.tolist(),
        port_names=names,
    )
    has_mask = "mask.csv" in result.tables()
    polarisation = getattr(design, "polarisation", "total")
    steps = ("phase_bits", "amplitude_step_db", "phase_codes")
    return {
        **_OF_ANOTHER_UNIT,
        **{key: getattr(design, key) for key in (*ModelFields.model_fields, *steps)},
        "excitations_file": weights,
        "mask_file": Mask.from_table(result.table("mask.csv"), "mask.csv") if has_mask else None,
        "frequency_ghz": design.known_frequency_ghz,
        "element_pattern_file": element and ElementPattern.model_validate(element),
        "element_cos_power": getattr(design, "element_cos_power", 0.0),  # a line's is isotropic
        "polarisation": "auto" if polarisation == "total" else polarisation,
    }


TO_CALIBRATION = HandOver("Calibrate the built array", "calibration", calibration_values)
