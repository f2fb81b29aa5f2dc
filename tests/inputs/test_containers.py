"""Old workbooks, MATLAB files, zips and design files: read, or refused within bounds."""

import io
import random
import struct
import tracemalloc
import zipfile
import zlib
from contextlib import suppress

import numpy as np
import pytest
from pytest import approx
from scipy.io import savemat

from arraydash import InputError, Pattern
from arraydash.errors import shown
from arraydash.inputs.archive import unzip, zipped
from arraydash.inputs.design_file import read_document
from arraydash.inputs.tables import read_table
from arraydash.shaped_beam import Excitations

from ..patterns.synthetic import PHI, SIGNED, THETA, gain


def mat(**variables):
    savemat(saved := io.BytesIO(), variables, do_compression=variables.pop("packed", True))
    return saved.getvalue()


def xls():
    xlwt = pytest.importorskip("xlwt")
    book = xlwt.Workbook()
    sheet = book.add_sheet("2.4 GHz")
    for row, cells in enumerate([("Angle", "Gain (dBi)"), *zip(SIGNED, gain(SIGNED), strict=True)]):
        for column, cell in enumerate(cells):
            sheet.write(row + 2, column, cell if row == 0 else float(cell))
    book.save(saved := io.BytesIO())
    return saved.getvalue()


PATTERNS = {
    "xls": xls,
    "vectors": lambda: mat(theta=SIGNED, gain_dB=gain(SIGNED), note="text", cells=[[1], "a"]),
    "struct": lambda: mat(cut={"theta": SIGNED, "gain_dB": gain(SIGNED), "by": "me"}, packed=False),
    "matrix": lambda: mat(theta=THETA, phi=PHI, gain_dB=gain(THETA[:, None], PHI)),
    "columns": lambda: mat(data=np.c_[SIGNED, gain(SIGNED)]),
}


@pytest.mark.parametrize("make", PATTERNS.values(), ids=PATTERNS)
def test_a_pattern_in_any_container(make):
    cut = Pattern.read(make(), "file")
    assert cut.gain_db == approx(gain(np.array(cut.theta_deg)))
    assert len(cut.theta_deg) == len(SIGNED)


@pytest.mark.parametrize("make", PATTERNS.values(), ids=PATTERNS)
def test_damaged_containers_give_our_own_error(make):
    data, rng = make(), random.Random(0)
    for _ in range(60):
        at = rng.randrange(100, min(len(data), 1500))
        with suppress(InputError):
            table = read_table(data[:at] + rng.randbytes(1) + data[at + 1 :], "file")
            assert table.values.size


def test_complex_weights_from_matlab():
    weights = np.array([0.5j, 1, -0.25 - 0.1j])
    assert Excitations.read(mat(w=weights), "w.mat").weights == approx(weights)
    with pytest.raises(InputError, match=r"a \(3\), b \(4\), which make no one table"):
        read_table(mat(a=np.ones(3), b=np.ones(4)), "two.mat")


def lying_zip(member, method=zipfile.ZIP_DEFLATED):
    """60 MB of spaces that claim to be 1000 bytes."""
    with zipfile.ZipFile(saved := io.BytesIO(), "w", method, compresslevel=1) as archive:
        archive.writestr(member, b" " * (60_000_000 if method == zipfile.ZIP_DEFLATED else 99))
    return saved.getvalue().replace(struct.pack("<I", 60_000_000), struct.pack("<I", 1000))


@pytest.mark.parametrize(
    ("read", "member"), [(read_document, "design.toml"), (read_table, "workbook.xml")]
)
def test_a_zip_is_unpacked_no_further_than_it_claims(read, member):
    data = lying_zip(member)
    tracemalloc.start()
    with pytest.raises(InputError, match="damaged"):
        read(data, "a.zip")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30e6
    with pytest.raises(InputError, match="unusual method"):
        read(lying_zip(member, zipfile.ZIP_BZIP2), "a.zip")


def test_a_matlab_file_is_unpacked_no_further_than_the_limit():
    body = zlib.compress(bytes(60_000_000), 1)
    with pytest.raises(InputError, match="the limit is 50 MB"):
        read_table(mat()[:128] + struct.pack("<II", 15, len(body)) + body, "a.mat")


def test_a_zip_of_several_files_loses_only_its_litter():
    files = {"a/1.ffd": b"1", "2.ffd": b"2"}
    assert unzip(zipped(files | {"__MACOSX/._1.ffd": b"", "a/": b""}), "z") == files


@pytest.mark.parametrize("form", ["{} = 1", "[{}]", "x = {{ y = 1, {} = 1 }}"])
@pytest.mark.parametrize("part", ["a", '"a.b" ', "'a'"])
def test_a_deep_key_is_refused_before_it_is_parsed(form, part):
    with pytest.raises(InputError, match="a key has over 16 parts"):
        read_document(form.format(".".join([part] * 12_000)).encode(), "deep.toml")


def test_deep_nesting_can_be_quoted():
    nested = []
    for _ in range(100_000):
        nested = [nested]
    assert shown(nested).startswith("[[[")


@pytest.mark.parametrize(
    ("start", "named"),
    [
        (b"MATLAB 7.3 MAT", "MATLAB 7.3"),
        (b"\x89HDF\r\n", "HDF5"),
        (b"CITIFILE A.01.00", "CITIfile"),
    ],
)
def test_a_known_format_that_is_not_read_is_named(start, named):
    with pytest.raises(InputError, match=named):
        read_table(start + b"\n1 2\n3 4", "file")
