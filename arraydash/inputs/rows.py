"""An uploaded table as the rows of a design's table, whatever its names and units."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from pydantic import BaseModel

from ..arrays import LIGHT_MM_GHZ
from ..errors import InputError
from . import units
from .columns import Columns
from .header_parser import Heading, heading
from .headers import match
from .settings import Setting, settings
from .synonyms import in_english, words
from .tables import read_table

MAX_ROWS = 10_000
_BOUNDS = frozenset({"min", "max", "width"})
_SINE = units.find(units.SINE)
_OFFERED = {units.SINE: ("deg",), "f₀": ("GHz", "MHz"), "λ": ("mm", "mil")}
_NAMES = {"angle": "angle", "frequency": "frequency", "time": "time", "level": "level"}


def read_rows(
    model: type[BaseModel], data: bytes, name: str, design: Mapping[str, Any]
) -> list[dict[str, Any]]:
    """Read a file as the rows of a design's table: for each row, its cells by the model's keys."""
    cells = read_cells(model, Columns(read_table(data, name)), design)
    return [dict(zip(cells, row, strict=True)) for row in zip(*cells.values(), strict=True)]


def read_cells(
    model: type[BaseModel], columns: Columns, design: Mapping[str, Any]
) -> dict[str, list[Any]]:
    """Return each key's cells in its own unit, or as text where only the design can convert."""
    if len(columns.table.values) > MAX_ROWS:
        raise InputError(f"{columns.name} has over {MAX_ROWS:,} rows.")
    fields = settings(model)
    columns, spans = _with_edges(columns, fields)
    found = locate(model, columns)
    cells = _sine_spans(columns, found, fields)
    for key in found.keys() - cells.keys():
        cells[key] = _converted(columns, found[key], fields[key], design)
    columns.column_map.taken |= spans
    columns.pass_over_counts()
    return {key: cells[key] for key in found}


def _with_edges(columns: Columns, fields: Mapping[str, Setting]) -> tuple[Columns, dict[int, str]]:
    """Replace a centre and a width by the two edges that the keys want.

    Also return what each replaced column was taken for.
    """
    table, spans = columns.table, dict[int, str]()
    values, headers = table.values.copy(), list(table.headers)
    for name in {
        _meant(each)[0] for key, each in fields.items() if "max" in heading(key).qualifiers
    }:
        pair = sorted(columns.all(name), key=lambda at: "width" in columns.headings[at].qualifiers)
        said = [columns.headings[column] for column in pair]
        if not headers or [each.qualifiers & _BOUNDS for each in said] != [set(), {"width"}]:
            continue
        middle, width = map(columns.stated_unit, pair)
        if not middle or not width or middle.dimension != width.dimension:
            continue
        if middle != width and (_SINE in (middle, width) or not (middle.size and width.size)):
            continue
        centre, span = (columns.values(column, name) for column in pair)
        half = span * (width.size or 1) / (middle.size or 1) / 2
        for column, bound, edge in zip(pair, ("min", "max"), (-half, half), strict=True):
            values[:, column], headers[column] = centre + edge, f"{name} {bound} ({middle.symbol})"
        spans |= {pair[0]: f"centre, {middle.symbol}", pair[1]: f"width, {width.symbol}"}
    if not spans:
        return columns, {}
    return Columns(replace(table, values=values, headers=tuple(headers))), spans


def _sine_spans(
    columns: Columns, found: Mapping[str, int], fields: Mapping[str, Setting]
) -> dict[str, list[Any]]:
    """Return the cells of a centre and a width that are kept as sines, but given as angles.

    Its edges are what carries over: the width in sin θ is not the sine of the width.
    """
    sines = [key for key in found if _meant(fields[key])[1] == _SINE]
    widths = [key for key in sines if "width" in heading(key).qualifiers]
    if len(sines) != 2 or len(widths) != 1:
        return {}
    keys = (next(key for key in sines if key not in widths), widths[0])
    middle = given_unit(columns, found[keys[0]], fields[keys[0]])
    is_bare = not columns.headings[found[keys[1]]].unit
    width = middle if is_bare else given_unit(columns, found[keys[1]], fields[keys[1]])
    if (
        not middle
        or not width
        or width == _SINE
        or {middle.dimension, width.dimension} != {"angle"}
    ):
        return {}
    centre, span = (
        columns.values(found[key], f"{fields[key].label}, {unit.symbol}") * (unit.size or 1)
        for key, unit in zip(keys, (middle, width), strict=True)
    )
    centre = np.degrees(np.arcsin(centre.clip(-1, 1))) if middle == _SINE else centre
    edges = np.array([centre - span / 2, centre + span / 2])
    if np.abs(edges).max() > 90:
        line = columns.table.lines[np.abs(edges).max(axis=0).argmax()]
        raise InputError(f"{columns.name}, line {line}: it reaches beyond 90° from broadside.")
    low, high = np.sin(np.radians(edges))
    return {
        keys[0]: ((low + high) / 2).round(12).tolist(),
        keys[1]: (high - low).round(12).tolist(),
    }


def meanings(model: type[BaseModel]) -> list[str]:
    """Return the headers that name each key, for the import panel to offer."""
    found = []
    for key, field in settings(model).items():
        name, unit = _meant(field)
        bound = "".join(f" {each}" for each in heading(key).qualifiers & _BOUNDS)
        symbols = _OFFERED.get(unit.symbol if unit else "", ())
        stem = key.removesuffix("_wl") if unit and unit.symbol == "λ" else f"{name}{bound}"
        found += [key, *(f"{stem} ({symbol})" for symbol in symbols)]
    return found


def locate(model: type[BaseModel], columns: Columns) -> dict[str, int]:
    """Return the column of each key that has one, or raise `InputError` for a missing one."""
    table, fields = columns.table, settings(model)
    headers = [in_english(table.header(column)) for column in range(columns.width)]
    found: dict[str, int] = {}
    for key, field in fields.items():
        column = match(headers, [key, field.label])
        bounds = heading(f"{key} {field.label}").qualifiers & _BOUNDS
        is_new = column is not None and column not in found.values()
        if (
            column is not None
            and is_new
            and columns.headings[column].qualifiers & _BOUNDS <= bounds
        ):
            found[key] = column
    for key, field in fields.items():
        free = [i for i in range(columns.width) if i not in found.values() and columns.is_free(i)]
        fitting = [i for i in free if not table.headers or _fits(columns.headings[i], field)]
        if key not in found and fitting:
            found[key] = fitting[0]
        elif key not in found and model.model_fields[key].is_required():
            raise table.lacks(key)
    return {key: found[key] for key in fields if key in found}


def _meant(field: Setting) -> tuple[str, units.Unit | None]:
    """Return a key's quantity and unit, which its name may tell where its declaration does not."""
    said = heading(field.key)
    symbol = field.unit or ("f₀" if said.name == "frequency" and "ratio" in said.qualifiers else "")
    unit = units.find(symbol) if symbol else said.unit
    return _NAMES.get(unit.dimension if unit else "") or said.name, unit


def _fits(said: Heading, field: Setting) -> bool:
    """Return whether a header means this key, as "Start frequency (MHz)" means freq_ratio_min."""
    own = heading(field.key)
    name = "level" if said.name in ("power", "field", "loss") else said.name
    is_alike = bool(name) and name == _meant(field)[0] and set(said.unknown) >= set(own.unknown)
    return is_alike and said.qualifiers & _BOUNDS == own.qualifiers & _BOUNDS


def given_unit(columns: Columns, column: int, field: Setting) -> units.Unit | None:
    """Return a column's unit. If it states none, that is degrees or the key's own unit."""
    said, wanted = columns.headings[column], _meant(field)[1]
    is_key = columns.table.header(column).strip().lower() == field.key
    if columns.stated_unit(column) and not is_key:
        return said.unit
    if wanted and wanted.symbol == units.SINE and "angle" in said.names and not is_key:
        text = "has no unit, so it is taken as degrees. If it holds sines, head it sin θ."
        columns.column_map.warn(column, text)
        return units.find("°")
    return wanted


def _converted(
    columns: Columns, column: int, field: Setting, design: Mapping[str, Any]
) -> list[Any]:
    def size_of(symbol: str) -> float:
        frequency_ghz = design.get("frequency_ghz")
        is_set = isinstance(frequency_ghz, int | float) and 0 < frequency_ghz < 1e9
        if symbol not in ("λ", "f₀") or not is_set:
            raise LookupError(symbol)
        return LIGHT_MM_GHZ / design["frequency_ghz"] if symbol == "λ" else design["frequency_ghz"]

    wanted, given = _meant(field)[1], given_unit(columns, column, field)
    is_level = columns.headings[column].name in ("power", "field", "loss") or (
        given and given.dimension in units.SCALES
    )
    is_loss = columns.headings[column].name == "loss"
    if field.unit == "dB" and is_level and (given != wanted or is_loss):
        return columns.level_db(column).tolist()
    said, own = columns.headings[column], words(f"{field.key} {field.label}")
    columns.headings[column] = replace(said, unknown=tuple(w for w in said.unknown if w not in own))
    values = columns.table.numbers(column, field.key).clip(-1e15, 1e15)
    columns.take(
        column, f"{field.label}, {given.symbol}" if given and given.symbol else field.label
    )
    if given is None:
        return values.tolist()
    try:
        wanted = wanted or units.find("")
        assert wanted
        return [units.convert(value, given, wanted, size_of) for value in values.tolist()]
    except LookupError:
        return [f"{np.format_float_positional(value)} {given.symbol}" for value in values]
    except InputError as error:
        raise InputError(f"{columns.name}, {columns.column_map.name(column)}: {error}.") from None
