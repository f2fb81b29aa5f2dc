"""Remcom .uan (XFdtd, Wireless InSite): parameters, then θ, φ, two gains and two phases."""

from dataclasses import replace

import numpy as np

from ...inputs.sheets import Sheet
from ..series import NoPatternError, PatternFile, Quantity
from ..stated import NUMBER, frequency_label, to_float
from .blocks import block, counts, matches, on_sphere, with_components


def read(sheet: Sheet) -> PatternFile | None:
    """Read a Remcom antenna file, or return None for another format."""
    end = next(matches(sheet, "end_<parameters>"), None)
    if end is None:
        return None
    stated = matches(sheet, r"(\w+)[\s,;]*(\S*)")
    keys = {found[1].lower(): found[2].lower().strip(",;") for row, found in stated if row < end[0]}
    if (
        keys.get("pattern", "gain") != "gain"
        or keys.get("polarization", "theta_phi") != "theta_phi"
    ):
        raise NoPatternError(f"{sheet.name} is a .uan file, but not of gain in θ and φ components.")
    start = end[0] + 1
    has_phase = counts(sheet)[start:].max(initial=0) >= 6
    values = block(sheet, start, len(sheet.texts) - start, 6 if has_phase else 4)
    angles = (
        np.degrees(values[:, :2]) if keys.get("direction", "").startswith("rad") else values[:, :2]
    )
    if "real_imag" in keys and has_phase:
        raise NoPatternError(
            f"{sheet.name} is a .uan file of real and imaginary parts. Export mag_phase."
        )
    is_linear = keys.get("magnitude", "db").startswith("lin")
    powers = np.abs(values[:, 2:4]) if is_linear else 10 ** (values[:, 2:4].clip(-999, 999) / 10)
    total = on_sphere(
        Quantity("Gain", "dBi", "power"), angles[:, 0], angles[:, 1], powers.sum(axis=1)
    )
    if has_phase:
        phases = (
            values[:, 4:] if keys.get("phase", "").startswith("rad") else np.radians(values[:, 4:])
        )
        total = replace(total, fields=np.sqrt(powers) * np.exp(1j * phases))
    if is_linear:
        total = replace(total, warnings=("Its linear magnitudes are taken as power gains.",))
    hertz = next(matches(sheet, rf"frequency_?hz[\s,;]+({NUMBER})"), None)
    total = replace(total, frequency=frequency_label(to_float(hertz[1][1]), "hz") if hertz else "")
    return PatternFile("remcom-uan", with_components(total, ("Theta", "Phi"), (*powers.T,)))
