"""Damaged files and designs give a result or our own error: never another, a warning or a NaN.

ARRAYDASH_FUZZ_ROUNDS multiplies the number of cases, for a longer search by hand.
"""

import json
import math
import os
import random
import re
from contextlib import suppress

import numpy as np
import pytest

from arraydash import InputError, Pattern, problems
from arraydash.as_built import EmbeddedPatterns
from arraydash.inputs.archive import zipped
from arraydash.inputs.design import input_errors
from arraydash.inputs.design_file import read_document, to_document, to_toml
from arraydash.inputs.settings import settings
from arraydash.inputs.upload import import_file
from arraydash.patterns import FieldSphere, Sphere
from arraydash.patterns.reading import Reading
from arraydash.plots.convert import for_browser
from arraydash.problems import from_document

from .as_built.test_uploads import ffe, ffs, hfss
from .inputs import test_meanings as meanings
from .inputs.test_spellings import LAYOUTS
from .patterns.kinds import KINDS
from .patterns.test_formats import FILES

ROUNDS = int(os.environ.get("ARRAYDASH_FUZZ_ROUNDS", "1"))
TOKENS = [
    *[
        "nan",
        "inf",
        "-inf",
        "1e308",
        "-1e308",
        "1e-320",
        "0",
        "-0",
        "-1",
        "1",
        "7",
        "360",
        "1e9",
        "99999999999999999999",
        "-999.99",
    ],
    *[
        "x",
        '"',
        "#",
        ",",
        ";",
        "=",
        "[",
        "(",
        "%",
        "−",
        "²",
        "٣",
        "1,5",
        "dB",
        "rad",
        "Total",
        "theta",
        "Phi=0",
        "2GHz",
        "HORIZONTAL",
        "PATCUT:",
    ],
    *["", " ", "\t", "\n", "\0", "9" * 5000],
]
ODD_VALUES = [
    *[math.nan, math.inf, -1e308, 1e308, 10**400, -1, 0, 0.5, True, "", "x", "1e999", None],
    *[[], [[]], [math.nan], ["x"], [{}], {}, {"path": 3}, {"path": "x", "plane": []}, {"x": 1}],
]
CHOICES = {
    "frequency": [2.4, "5.8GHz", "1e99 THz", "nan", ""],
    "plane": [0, "theta=90", "phi=inf", "vertical", "="],
    "column": [2, "theta", "", "total"],
    "angle_column": [1, 2],
    "axes": ["theta=0:180,phi=0:360", "theta=0:0,phi=0:0", "x"],
    "angles": ["0:360", "5:5", "1e9:0", "x"],
    "scale": ["db", "power", "field", 3],
    "radians": [True, False],
    "boresight_deg": [0, 180, -360, 33.3, math.nan],
    "mirror": [True],
    "symmetric": [False],
}
HEADERS = [
    "theta_deg,level_db",
    "element,amplitude,phase_deg",
    "element,amplitude_db,phase_rad",
    "element,real,imag",
    "element,start_frac,duty_frac",
    "",
]
EVERY = pytest.mark.parametrize("problem", problems.every(), ids=problems.KEYS)
READ_FIELDS = {
    field.model.__name__: (problem, field)
    for problem in problems.every()
    for field in settings(problem.design).values()
    if field.kind in ("file", "table")
}


def damaged(data, rng):
    """A few slips: a cell, a column, a line or a byte is changed, lost or doubled."""
    if data.startswith(b"PK") or rng.random() < 0.1:
        at = rng.randrange(len(data))
        return rng.choice([data[:at], data[:at] + rng.randbytes(3) + data[at + 3 :]])
    lines = data.decode().split("\n")
    for _ in range(rng.randint(1, 3)):
        row = rng.randrange(len(lines) if rng.random() < 0.5 else min(len(lines), 12))
        kind, token, cell = rng.randrange(8), rng.choice(TOKENS), rng.randrange(8)
        if kind < 4:
            rows = range(row, len(lines)) if kind == 0 and len(token) < 99 else [row]
            for index in rows:
                pieces = re.split(r"([\s,;=]+)", lines[index])
                pieces[2 * cell % (len(pieces) + 1)] = token
                lines[index] = "".join(pieces)
        else:
            head, tail = lines[: row + 1], lines[row + 1 :]
            lines = [head, head + tail[cell + 1 :], head + lines[row:], tail or head][kind - 4]
    return "\n".join(lines).encode()


def assert_is_sound(upload):
    json.dumps([upload.model_dump(mode="json"), upload.facts(), upload.doubts()], allow_nan=False)
    assert type(upload).model_validate(upload.model_dump(mode="json")) == upload
    assert not re.search(r"Peak -?(nan|inf)", " ".join(upload.facts()))
    if figure := upload.preview():
        for_browser(figure)


PATTERNS = FILES | KINDS


@pytest.mark.parametrize("key", PATTERNS)
def test_damaged_patterns(key):
    content, rng = PATTERNS[key][0], random.Random(key)
    data = content if isinstance(content, bytes) else content.encode()
    for _ in range(12 * ROUNDS):
        keys = rng.sample(sorted(CHOICES), rng.choice([0, 0, 1, 2]))
        choices = {key: rng.choice(CHOICES[key]) for key in keys}
        with suppress(InputError):
            reading = Reading(damaged(data, rng), "f", choices)
            assert_is_sound(Pattern._from_reading(reading))
            assert math.isfinite(reading.peak_gain_db())
            assert reading.offers()
    for kind in (Sphere, FieldSphere) * ROUNDS:
        with suppress(InputError):
            assert_is_sound(kind.read(damaged(data, rng), "f"))


@pytest.mark.parametrize("solver", ["eep.txt", "json", "ffs", "ffe"])
def test_damaged_exports_of_several_ports(solver):
    files = {
        "eep.txt": lambda: hfss("text"),
        "json": lambda: hfss("json"),
        "ffs": lambda: {f"{n}.ffs": ffs(n) for n in range(2)},
        "ffe": ffe,
    }[solver]()
    rng, last = random.Random(solver), list(files)[-1]
    for _ in range(12 * ROUNDS):
        data = zipped(files | {last: damaged(files[last], rng)})
        with suppress(InputError):
            assert_is_sound(import_file(EmbeddedPatterns, data, "f.zip", {}).upload)


def tables_for(problem, field, rng):
    """The problem's example files, and small tables under the headers that a reader may want."""
    folder = problem.example_path(next(iter(problem.examples))).parent
    found = [path.read_bytes() for path in sorted(folder.glob("*.csv"))]
    found += [data for data in meanings.EXCITATIONS.values() if data.isascii()]
    found += LAYOUTS.values()
    y, x = np.random.default_rng(0).uniform(-200, 200, (2, 30))
    found.append(meanings.table("x,y,z", x, y, meanings.dish(x, y)))
    found += [meanings.touchstone([meanings.BUTLER] * 2, [9, 10])] * 3
    for header in [*HEADERS, ",".join(key for key in field.model.model_fields if key != "name")]:
        width = header.count(",") + 1 if header else rng.randint(1, 6)
        rows = [[row, *(round(rng.random(), 2) for _ in range(width - 1))] for row in range(1, 9)]
        found.append("\n".join([header, *(",".join(map(str, row)) for row in rows)]).encode())
    return found


@pytest.mark.parametrize(("problem", "field"), READ_FIELDS.values(), ids=READ_FIELDS)
def test_damaged_uploads_on_every_page(problem, field):
    rng = random.Random(field.key)
    tables, values = tables_for(problem, field, rng), problem.design().values()
    for data in [*tables, *(damaged(rng.choice(tables), rng) for _ in range(150 * ROUNDS))]:
        with suppress(InputError):
            with input_errors(field.model):
                if field.kind == "table":
                    changes = field.model.read(data, "f", values)
                    changes[field.key] = changes.pop("rows")
                else:
                    changes = {field.key: import_file(field.model, data, "f", {}).upload}
            if field.kind == "file":
                assert_is_sound(changes[field.key])
            json.dumps(problem.design.from_values(values | changes).values(), allow_nan=False)


@EVERY
def test_damaged_designs(problem):
    rng = random.Random(problem.key)
    examples = [problem.example(name) for name in problem.examples]
    documents, texts = [*map(to_document, examples)], [to_toml(each).encode() for each in examples]
    keys = [*settings(problem.design), "format", "problem"]
    for _ in range(150 * ROUNDS):
        odd = {key: rng.choice(ODD_VALUES) for key in rng.sample(keys, rng.randint(1, 2))}
        with suppress(InputError):
            json.dumps(from_document(rng.choice(documents) | odd).values(), allow_nan=False)
    for _ in range(60 * ROUNDS):
        with suppress(InputError):
            design = from_document(read_document(damaged(rng.choice(texts), rng), "d.toml"))
            json.dumps(design.values(), allow_nan=False)


def refusal(problem, **values):
    with pytest.raises(InputError) as caught:
        from_document({"problem": problem.key, **values})
    return str(caught.value)


@EVERY
def test_an_unknown_key_or_a_later_format_is_named(problem):
    assert "elephants is not a known key" in refusal(problem, elephants=3)
    assert "format = 2" in refusal(problem, format=2)


@EVERY
def test_nan_and_sizes_past_the_limits_are_named(problem):
    wrong = {
        "number": [math.nan, math.inf, 1e300, -1e300],
        "integer": [math.nan, 10**30, -(10**30)],
        "list": [[math.nan], [1e300], [1] * 200_000],
        "table": [[{"elephants": 1}]],
        "file": [math.nan, {"elephants": 1}],
    }
    for key, field in settings(problem.design).items():
        for value in wrong.get(field.kind, [math.nan]):
            assert key in refusal(problem, **{key: value}), (key, value)
        if field.kind == "table":
            limits = problem.design.model_fields[key].metadata
            assert any(getattr(limit, "max_length", None) for limit in limits), key
