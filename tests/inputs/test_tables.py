"""A table as people really save it reads like the clean one."""

import io
import zipfile

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_array_equal

from arraydash.errors import InputError
from arraydash.inputs.columns import Columns
from arraydash.inputs.tables import decode, read_table
from arraydash.shaped_beam import Contour, Excitations

CLEAN = "theta_deg,gain_db\n-10,-1.5\n0,0.25\n10,-2.125\n"
ROWS = CLEAN.partition("\n")[2]
VALUES = [[-10, -1.5], [0, 0.25], [10, -2.125]]


def table(text):
    return read_table(text if isinstance(text, bytes) else text.encode(), "t.csv")


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def european(separator):
    return CLEAN.replace(",", separator).replace(".", ",")


def each_line(form, text=CLEAN):
    return "".join(form.format(*line.split(",")) + "\n" for line in text.splitlines())


SAVED = {
    **{code: CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    "cp1252": ("Theta (°),Gain (dB)\n" + ROWS.replace("-", "–")).encode("cp1252"),
    "cp1251": ("Диаграмма направленности\n" + CLEAN).encode("cp1251"),
    **{f"ends {end!r}": CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n\n")},
    **{f"split {s!r}": CLEAN.replace(",", s) for s in (";", "\t", "|", " ", "   ", ", ", "\t\t")},
    **{f"decimal comma {s!r}": european(s) for s in (";", "\t", " ", "; ")},
    "quoted decimal comma": each_line('"{}","{}"').replace(".", ","),
    "quoted lines": each_line('"{},{}"'),
    "typographic minus": CLEAN.replace("-", "−"),
    "upper case": CLEAN.upper(),
    "camel case": "ThetaDeg,GainDb\n" + ROWS,
    "title": "Patch, measured 2024\nFrequency,2.4\n2024\n\n" + CLEAN,
    "title in spaces": "2.4 GHz patch antenna\n" + CLEAN.replace(",", " "),
    "footer": CLEAN + "\nMean,-1.1\nEnd of data\n",
    "empty rows and columns": ",,,\n" + each_line(",{},,{},") + ",,,\n",
    "other order": each_line("{1},{0}"),
    "units row": "theta,gain\n(deg),(dB)\n" + ROWS,
    "units in cells": "theta,gain\n" + each_line("{}°,{} dB", ROWS),
    "units apart": "Theta [deg.]  Gain   [dB  ]\n-------\n" + ROWS.replace(",", "  "),
    "wrapped header": '"theta\n(deg)","gain\n(dB)"\n' + ROWS,
    "commented header": "# made by a script\n# " + CLEAN.replace(",", " "),
    "comments": CLEAN.replace("\n0,", "\n# 5,5\n0,").replace("db\n", "db\n# a, b\n"),
    "repeated header": CLEAN.replace("\n0,", "\ntheta_deg,gain_db\n0,"),
    "labels": "Run,7\n" + each_line("a b,{},{}") + "Total,0,1\n",
    "markdown": each_line("| {} | {} |").replace("|\n", "|\n|---|---|\n", 1),
    "aligned with tabs": "theta\tgain\n-10\t-1.5\n0\t\t0.25\n10\t\t-2.125\n",
    "fortran": CLEAN.replace("0.25", "2.5D-01"),
    "workbook": workbook(
        About=[["Serial", 7]],
        Data=[["Patch"], [], [None, "theta", "gain"]] + [[None, *row] for row in VALUES],
    ),
    "workbook of text": workbook(Data=[line.split(";") for line in european(";").splitlines()]),
}


@pytest.mark.parametrize("saved", SAVED.values(), ids=SAVED)
def test_reads_like_the_clean_file(saved):
    read = table(saved)
    found = Columns(read)
    columns = [read.numbers(found.find(name), name) for name in ("angle", "level")]
    assert_array_equal(np.transpose(columns), VALUES)


@pytest.mark.parametrize("title", ["", "A patch antenna at last\n", "# f = 2.4, 5\n", "Patch,,\n"])
@pytest.mark.parametrize("separator", ",;\t ")
def test_without_a_header_columns_go_by_position(title, separator):
    read = table(title + ROWS.replace(",", separator))
    assert read.headers == ()
    assert_array_equal(read.values, VALUES)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ('"1,234.5",2\n"1,000",3', [[1234.5, 2], [1000, 3]]),
        ("1.234,5;2\n1,000;3", [[1234.5, 2], [1, 3]]),
        ("1 234,5;2\n1;3", [[1234.5, 2], [1, 3]]),
        ("duty,start (%)\n50%,25%", [[0.5, 25]]),
        ("1,0,1\n0,1,1", [[1, 0, 1], [0, 1, 1]]),
        ("name,a,b\nx,1,\ny,2,3\nz,4,5", [[np.nan, 1, np.nan], [np.nan, 2, 3], [np.nan, 4, 5]]),
        ("1\n2.5\n3", [[1], [2.5], [3]]),
        ("a\tb\tc\n1\t\t3\n4\t5\t", [[1, np.nan, 3], [4, 5, np.nan]]),
        ("b,gap_mm\n1,", [[1, np.nan]]),
        ("b gap_mm\n1 2\n3", [[1, 2], [3, np.nan]]),
    ],
)
def test_spellings_and_empty_cells(text, values):
    assert_array_equal(table(text).values, values)


@pytest.mark.parametrize(
    ("good", "bad", "line"),
    [
        ("-1.5", "x", 2),
        ("\n0,", "\nO,", 3),
        ("0,0.25", "0x,1y", 3),
        ("-2.125", "1e999", 4),
        ("-10", "-1O", 2),
        ("\n10", "\n1O", 4),
    ],
)
def test_a_slip_of_typing_is_named_not_skipped(good, bad, line):
    read = table(CLEAN.replace(good, bad))
    with pytest.raises(InputError, match=f"line {line}: .* needs a number"):
        _ = read.numbers(0, "theta", blanks=True), read.numbers(1, "gain", blanks=True)


@pytest.mark.parametrize("count", [1, 2])
@pytest.mark.parametrize("place", [0, 3, 6])
@pytest.mark.parametrize("damaged", ["#N/A,,", "#NAME?,#REF!,#DIV/0!", "5x,,3", ",#N/A,", "l5,2,"])
def test_damaged_rows_with_blank_cells_are_named_wherever_they_stand(damaged, place, count):
    rows = [f"{n}.5,{2 * n},0" for n in range(6)]
    rows[place:place] = [damaged] * count
    read = table("\n".join(["x_mm,y_mm,z_mm", *rows]))
    if place == 6 and "N/A" in damaged:  # a formula that was filled down past the data
        assert read.numbers(0, "x").size == 6
        return
    assert len(read.values) == 6 + count
    with pytest.raises(InputError, match=f"line {place + 2}: x needs a number"):
        read.numbers(0, "x")


def test_a_western_code_page_keeps_its_symbols():
    assert decode("Start (µs);Phase (°);Höhe".encode("cp1252")) == "Start (µs);Phase (°);Höhe"


def archive(**members):
    with zipfile.ZipFile(saved := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as packed:
        for name, size in members.items():
            packed.writestr(name, bytes(size))
    return saved.getvalue()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: b"", "is empty"),
        (lambda: b"a,b\n", "no rows of numbers"),
        (lambda: b"\xd0\xcf\x11\xe0" + bytes(99), "Save it as .xlsx"),
        (lambda: b"MATLAB 5.0 MAT-file", "writematrix"),
        (lambda: bytes(range(256)), "not a text file"),
        (lambda: workbook(Data=VALUES)[:-99], "damaged workbook"),
        (lambda: archive(a=1), "not an .xlsx workbook"),
        (lambda: archive(a=26_000_000, b=26_000_000), "Unpacked, t.csv is 52.0 MB"),
        (lambda: bytes(50_100_000), "the limit is 50 MB"),
        (lambda: b"1\n" * 2_000_001, "over 2,000,000 lines"),
        (lambda: b"1,2\n" * 5000 + b"1," * 5000, "over 20,000,000 cells"),
    ],
)
def test_what_cannot_be_read_says_why(make, message):
    with pytest.raises(InputError, match=message):
        table(make())


@pytest.mark.parametrize(
    "text", ["0.5\n1\n0.5", "1,0.5\n2,1\n3,0.5", "Element;Weight\n2;1\n1;0,5\n3;0,5"]
)
def test_a_taper_alone_is_excitations_in_phase(text):
    assert_array_equal(Excitations.read(text.encode(), "t").weights, [0.5, 1, 0.5])


def test_a_contour_heeds_the_units_in_its_header():
    contour = Contour.read(f"theta (rad),level\n0,0\n{np.pi / 4},-3".encode(), "t")
    assert contour.theta_deg == (0, 45)
    with pytest.raises(InputError, match="Is it a power or an amplitude"):
        Contour.read(b"theta,level (linear)\n0,1\n45,0.5", "t")
