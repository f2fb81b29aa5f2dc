"""A header means the same in every upload, which are found from the problems' fields."""

from functools import cache

import numpy as np
import pytest
from pytest import approx

from arraydash import InputError, problems
from arraydash.inputs.settings import settings
from arraydash.inputs.upload import AmbiguousFileError, import_file

UPLOADS = {
    field.model.__name__: field.model
    for key in problems.KEYS
    for field in settings(problems.find(key).design).values()
    if field.kind == "file"
}
WITH_LEVELS = sorted(name for name, kind in UPLOADS.items() if "level (dB)" in kind.meanings)
ANGLES = np.arange(-90, 91, 15)
# The columns beside the level. An upload gets the first of these layouts that it uses whole.
LAYOUTS = (
    {"theta (deg)": ANGLES},
    {"frequency (GHz)": [9, 10, 11, 12]},
    {"element": [1, 2, 3, 4], "phase (deg)": None},
    {"harmonic": [0, 1], "theta (deg)": ANGLES},
    {"element": [1, 2, 3, 4], "theta (deg)": ANGLES, "phase (deg)": None},
    {"port": [1, 2, 3, 4], "element": [1, 2, 3, 4], "phase (deg)": None},
    {"element": [1, 2, 3, 4], "state": [0, 1, 2, 3], "phase (deg)": None},
    {"state": [0, 1, 2, 3], "phase (deg)": None},
    {"element": [1, 2, 3, 4], "phase (deg)": [0, 90, 180, 270]},
)
# Each header, with its numbers for an amplitude a; and then for a level of L dB.
LINEAR = {
    "Magnitude (linear)": lambda a: a,
    "Voltage gain (linear)": lambda a: a,
    "S21 (linear)": lambda a: a,
    "Field (V/m)": lambda a: a,
    "rETotal [mV]": lambda a: 1000 * a,
    "Amplitude squared (linear)": lambda a: a**2,
    "S21 power (linear)": lambda a: a**2,
    "|E|^2 (linear)": lambda a: a**2,
    "Gain (linear)": lambda a: a**2,
    "Directivity (linear)": lambda a: a**2,
    "abs(GainTotal)": lambda a: a**2,
    "Leistung (linear)": lambda a: a**2,
}
DECIBELS = {
    "Gain (dBi)": lambda level: level,
    "Gain (dBd)": lambda level: level - 2.15,
    "Amplitude (dB)": lambda level: level,
    "Level (dBFS)": lambda level: level,
    "dB(GainTotal) [] - Phi='0deg'": lambda level: level,
    "dB20(Gain)": lambda level: 2 * level,
    "dB10(Gain)": lambda level: level,
    "dB10(rETotal)": lambda level: level / 2,
    "dB20(S21)": lambda level: level,
    "20*log10(Power)": lambda level: 2 * level,
    "Attenuation (dB)": lambda level: -level,
    "dB down": lambda level: -level,
}
_DESCRIPTIONS = {"name", "warnings", "notes", "choices", "format", "unit"}


def amplitudes(size):
    return 2.0 ** -np.random.default_rng(1).integers(0, 4, size)


def levels_db(size):
    return -np.random.default_rng(1).integers(0, 12, size) - 1.0


def written(layout, header, levels):
    axes = {name: values for name, values in layout.items() if values is not None}
    grids = (grid.ravel() for grid in np.meshgrid(*axes.values(), indexing="ij"))
    columns = dict(zip(axes, grids, strict=True))
    size = len(next(iter(columns.values())))
    columns[header] = levels(size)
    columns |= {name: 37 * np.arange(size) % 180 for name in layout.keys() - axes.keys()}
    rows = [";".join(map(str, row)) for row in zip(*columns.values(), strict=True)]
    return "\n".join([";".join(columns), *rows]).encode()


def imported(name, layout, header, levels):
    return import_file(UPLOADS[name], written(layout, header, levels), "t.csv", {})


@cache
def layout_of(name):
    for layout in LAYOUTS:
        try:
            found = imported(name, layout, "level (dB)", levels_db).column_map
        except InputError:
            continue
        if len(found.taken) == len(found.headers) and not found.guesses.unchosen:
            return layout
    raise AssertionError(f"{name} takes levels, but none of LAYOUTS. Add one that it takes.")


def data_of(name, header, levels):
    upload = imported(name, layout_of(name), header, levels).upload
    upload = upload.cut if name == "ElementPattern" else upload  # it wraps what it read
    return upload.model_dump(exclude=_DESCRIPTIONS)


def assert_same(found, expected, header):
    for key, value in expected.items():
        is_numbers = isinstance(value, tuple) and all(type(each) is float for each in value)
        assert found[key] == (approx(value) if is_numbers else value), f"{header}: {key}"


def test_the_uploads_are_found():
    assert {"Pattern", "Contour", "Excitations", "EmbeddedPatterns", "Lens"} <= {*WITH_LEVELS}


@pytest.mark.parametrize("name", WITH_LEVELS)
@pytest.mark.parametrize(
    ("plain", "make", "headers"),
    [("amplitude (linear)", amplitudes, LINEAR), ("level (dB)", levels_db, DECIBELS)],
    ids=["linear", "dB"],
)
def test_a_level_means_the_same(name, plain, make, headers):
    expected = data_of(name, plain, make)
    assert data_of(name, plain, lambda size: make(size)[::-1]) != expected
    for header, convert in headers.items():
        found = data_of(name, header, lambda size, convert=convert: convert(make(size)))
        assert_same(found, expected, header)


@pytest.mark.parametrize("name", WITH_LEVELS)
def test_a_positive_gain_with_no_unit_is_asked_about(name):
    with pytest.raises(AmbiguousFileError, match="no unit"):
        data_of(name, "gain", lambda size: 3.1 * amplitudes(size))


@pytest.mark.parametrize("name", WITH_LEVELS)
def test_a_unit_that_does_not_fit_is_refused(name):
    layout = layout_of(name)
    first = next(iter(layout))
    wrong = {f"{first.split()[0]} (Ω)" if key == first else key: layout[key] for key in layout}
    for unfit, header in ((wrong, "level (dB)"), (layout, "level (mm)")):
        with pytest.raises(InputError):
            imported(name, unfit, header, levels_db)
