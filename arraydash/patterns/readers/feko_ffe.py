"""FEKO .ffe: for each frequency or request, ``#Key: value`` lines, column names and rows."""

import re
from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...inputs.sheets import Sheet
from ..series import NoPatternError, PatternFile, Quantity, Series, Source
from ..stated import NUMBER, frequency_label, to_float
from .blocks import block, complex_pair, far_field, on_sphere, runs, with_components

_FIELDS = ["re(etheta)", "im(etheta)", "re(ephi)", "im(ephi)"]


def read(sheet: Sheet) -> PatternFile | None:
    """Read a FEKO far field, or return None for another format."""
    kind = re.search(r"##\s*file type:\s*(.{0,40})", "\n".join(sheet.texts[:5]), re.IGNORECASE)
    if not kind:
        return None
    if not re.match("far ?field", kind[1], re.IGNORECASE):
        raise NoPatternError(f"{sheet.name} is a FEKO file of {kind[1].strip()}, not a far field.")
    series, last = [], 0
    for index, (start, stop) in enumerate(runs(~np.isnan(sheet.values[:, 0]), sheet.name), 1):
        found = _block(sheet, "\n".join(sheet.texts[last:start])[-5000:], start, stop)
        series += [replace(each, block=f"block {index}") for each in found]
        last = stop
    return PatternFile("feko-ffe", series)


def _block(sheet: Sheet, header: str, start: int, stop: int) -> list[Series]:
    keys = {k.lower(): v.strip() for k, v in re.findall(r"^#([\w .]+):(.*)", header, re.MULTILINE)}
    named = re.search(r'^#\s*"theta".*', header.lower(), re.MULTILINE)
    names = re.findall(r'"([^"]*)"', named[0]) if named else []
    if keys.get("result type", "").upper() == "RCS" or names[:2] != ["theta", "phi"]:
        raise NoPatternError(
            f"{sheet.name}, line {sheet.lines[start]}: this is not an antenna's far field over "
            "θ and φ. Export gain or directivity in spherical coordinates."
        )
    sizes = [keys.get(f"no. of {axis} samples", "")[:9] for axis in ("theta", "phi")]
    promised = int(sizes[0]) * int(sizes[1]) if all(map(str.isdecimal, sizes)) else 0
    values = block(sheet, start, max(stop - start, promised), len(names))
    column = dict(zip(names, values.T, strict=True))
    hertz = re.match(NUMBER, keys.get("frequency", ""))
    frequency = frequency_label(to_float(hertz[0]), "hz") if hertz else ""
    kind = next((name.removesuffix("(total)") for name in names if name.endswith("(total)")), "")
    has_fields = column.keys() >= set(_FIELDS)
    fields = np.column_stack([column[name] for name in _FIELDS]) if has_fields else None
    if {f"{kind}(theta)", f"{kind}(phi)"} <= column.keys():
        quantity = Quantity(kind[:40].capitalize(), "dBi")
        total = on_sphere(quantity, column["theta"], column["phi"], column[f"{kind}(total)"])
        parts = column[f"{kind}(theta)"], column[f"{kind}(phi)"]
        pair = None if fields is None else complex_pair(fields)
        total = replace(total, frequency=frequency, fields=pair)
        found = with_components(total, ("Theta", "Phi"), parts)
    elif fields is not None:
        found = far_field(column["theta"], column["phi"], fields, frequency)
    else:
        raise InputError(f"{sheet.name} has neither gain nor fields. Export it again with them.")
    request = tuple(keys[key][:80] for key in ("configuration name", "request name") if key in keys)
    return [replace(series, variation=request, source=_source(keys)) for series in found]


def _source(keys: dict[str, str]) -> Source:
    def vector(key: str, default: tuple[float, ...]) -> tuple[float, ...]:
        found = re.findall(r"[-+]?\d+\.?\d*(?:[eE][-+]?0?\d\d?)?", keys.get(key, "")[:200])
        return tuple(map(float, found)) if len(found) == 3 else default

    axes = vector("u-vector", (1, 0, 0)), vector("v-vector", (0, 1, 0))
    return Source(
        keys.get("configuration name", keys.get("request name", ""))[:80],
        tuple(1e3 * metres for metres in vector("origin", ())) or None,
        is_turned=axes != ((1, 0, 0), (0, 1, 0)),
    )
