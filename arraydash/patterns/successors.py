"""Choices that design files of the first release may hold, under the names they have now."""

import math
import re
from dataclasses import replace
from typing import Any

from .choices import Choices
from .planes import Planes
from .readers.labels import conditions, meaning
from .series import PatternFile
from .stated import NUMBER, gigahertz, hertz, to_float

_COLUMNS = {
    "hfss-ffd": {"Directivity": "Total field"},
    "remcom-uan": {"column 3": "Theta", "column 4": "Phi"},
}


def renewed(asked: Choices, file: PatternFile) -> tuple[Choices, PatternFile]:
    """Return the choices under today's names. Only a name that the file lacks is changed."""
    if (block := asked.variation) and not any(each.variation for each in file.series):
        if own := [each for each in file.series if each.block == block]:
            # Blocks that their captions now tell apart, as polarisations.
            file = replace(file, series=own)
            asked = asked.model_copy(update={"variation": None, "column": None})
        elif len(angles := conditions(block).angles) == 1 and not asked.plane:
            plane = "{}={:g}".format(*next(iter(angles.items())))
            asked = asked.model_copy(update={"variation": None, "plane": plane})
    changes = _plane(asked, file) | _frequency(asked, file)
    columns = {each.quantity.name for each in file.series}
    successor = _COLUMNS.get(file.format, {}).get(asked.column or "")
    if asked.column not in columns and successor in columns:
        changes["column"] = successor
    if (name := asked.angle_column) and not file.angle_columns:
        if (file.format, name) == ("remcom-uan", "column 1"):  # it passed for a bare table
            changes |= {"angle_column": None, "scale": None}
        elif not name.isascii() and meaning(name).role == "angle":
            changes["angle_column"] = None
    return asked.model_copy(update=changes), file


def _plane(asked: Choices, file: PatternFile) -> dict[str, Any]:
    """Rename NSMA's planes: "cut 0" is φ = 0, and "cut 180" is that plane from its other side."""
    found = re.fullmatch(rf"cut ({NUMBER})", asked.plane or "", re.I)
    if not found or file.format != "nsma-adf":
        return {}
    phi = to_float(found[1]) % 360
    names = {
        n for each in file.series if each.around is not None for n in Planes(each, False).names
    }
    if f"phi={phi:g}" in names or f"phi={phi - 180:g}" not in names:
        return {"plane": f"phi={phi:g}"}
    boresight_deg = asked.boresight_deg and -asked.boresight_deg
    return {
        "plane": f"phi={phi - 180:g}",
        "mirror": not asked.mirror,
        "boresight_deg": boresight_deg,
    }


def _frequency(asked: Choices, file: PatternFile) -> dict[str, Any]:
    """Turn a column such as "dB (2)" into its frequency, and drop a frequency that was misread."""
    held = sorted({each.frequency for each in file.series}, key=hertz)
    if asked.frequency not in held and 0 < (misread := hertz(asked.frequency or "")) < 100:
        # The exponent of 1.0E+010 was cut to 01, and that of 2.4E+009 to 00.
        for label in held:
            if any(math.isclose(hertz(label), misread * 10**power) for power in range(6, 12)):
                return {"frequency": label}
    is_stray = asked.frequency == "0 Hz" or (
        held == [""] and re.fullmatch(NUMBER, asked.frequency or "")
    )
    if asked.frequency and (asked.frequency in held or not is_stray):
        return {}
    repeat = re.fullmatch(r"(.+) \((\d{1,4})\)", asked.column or "")
    columns = {each.quantity.name for each in file.series}
    listed = list(
        dict.fromkeys(each.frequency for each in file.series if gigahertz(each.frequency))
    )
    if repeat and columns == {repeat[1]} and 0 < int(repeat[2]) <= len(listed):
        return {"frequency": listed[int(repeat[2]) - 1], "column": repeat[1]}
    return {"frequency": listed[0] if listed else None} if asked.frequency else {}
