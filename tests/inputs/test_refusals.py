"""A refusal names the format that it met, and says what the upload takes."""

import numpy as np
import pytest

from arraydash import InputError, Pattern
from arraydash.inputs.archive import zipped
from arraydash.inputs.tables import read_table
from arraydash.mimo_emission import Beam
from arraydash.planar_array import Corner, Footprint, Positions
from arraydash.reflector.outputs.grasp import to_sfc
from arraydash.shaped_beam import Excitations

from .test_every_upload import UPLOADS

_Y, _X = np.mgrid[0:400:9j, -250:250:9j]
FOREIGN = {
    "GeoJSON, in longitude and latitude": b'{"type":"Polygon","coordinates":[[[7,47],[8,48]]]}',
    "an NGMN BASTA pattern in JSON": b'{\n"BASTA_AA_WP_version": "12.0",\n"Data": [\n1,\n2\n]}',
    "JSON": b'[\n {"x": 1, "y": 2}\n]',
    "KML, in longitude and latitude": b'<?xml version="1.0"?>\n<kml xmlns="x">\n7,47,0\n</kml>',
    "XML": '<array>\n<element x="1"/>\n</array>'.encode("utf-16"),
    "an ITU GXT file, in longitude and latitude": b"[FormatInfo]\r\nformat_ver=2\r\n",
    "a TICRA surface": to_sfc(np.array([_X, _Y, (_X**2 + _Y**2) / 1200 - 300])),
    "a PDF": b"%PDF-1.4",
}


@pytest.mark.parametrize("name", [name for name, kind in UPLOADS.items() if kind.meanings])
def test_every_upload_of_tables_names_a_foreign_format(name):
    for said, data in FOREIGN.items():
        with pytest.raises(InputError, match=f"is {said}") as caught:
            UPLOADS[name].read(data, "a.dat")
        assert f"This upload takes {UPLOADS[name].formats_taken()}" in str(caught.value)


def test_a_footprint_on_a_map_is_refused_as_that():
    for data in (zipped({"doc.kml": b""}), b"Longitude,Lat\n7,47\n8,47\n8,48"):
        with pytest.raises(InputError, match="longitude and latitude"):
            Footprint.read(data, "area")
    with pytest.raises(InputError, match=r"is JSON.*columns such as u, v"):
        Corner.read(FOREIGN["JSON"], "area", {})


@pytest.mark.parametrize("above", ["", "u,v\n"])
@pytest.mark.parametrize("row", ["(20.5),(5.25)", "O.1,0.2", "(1),2", "about 3,-5"])
def test_a_mistyped_first_row_is_not_a_header(above, row):
    data = f"{above}{row}\n0.1,0.2\n0.3,-0.1\n0,0".encode()
    for read in (Footprint.read, lambda *file: Beam.read(*file, {})):
        with pytest.raises(InputError, match=f"line {2 if above else 1}: "):
            read(data, "a.csv")


def test_levels_in_accountants_brackets_are_refused_and_not_taken_for_words():
    text = "".join(f"{angle},({abs(angle) / 10 + 0.5})\n" for angle in range(-90, 91, 10))
    with pytest.raises(InputError, match=r"line \d: '\(\d\.5\)' .* minus sign"):
        Pattern.read(("Patch\n" + text).encode(), "cut.csv")
    with pytest.raises(InputError, match=r"line 1: '\(9\.5\)' .* minus sign"):
        Pattern.read(text.encode(), "cut.csv")


def test_rows_of_digits_are_no_amplitudes():
    with pytest.raises(InputError, match="too large for a linear amplitude"):
        Excitations.read(b"2323323122001123302213\n1123302213232332312200", "codebook.txt")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x;y\n417,5;0\n1.252,5;0\n1.670;0", [417.5, 1252.5, 1670]),
        ("x;y\n0;417,5\n1.670;0,5", [0, 1670]),
        ('x,y\n417.5,0\n"1,670",0', [417.5, 1670]),
        ("x;y\n0.25;417,5\n1.670;0,5", [0.25, 1.67]),
        ("x;y\n0;0.25\n1.670;0.5", [0, 1.67]),
    ],
)
def test_the_mark_that_is_not_the_file_s_decimal_mark_groups_thousands(text, expected):
    assert read_table(text.encode(), "a.csv").values[:, 0].tolist() == expected


def test_east_and_north_are_x_and_y_but_e_and_n_may_be_field_and_number():
    for header in ("North (m),East (m)", "N (m),E (m)", "northing_m,easting_m"):
        found = Positions.read(f"{header}\n0,1\n5,1\n5,3".encode(), "a.csv")
        assert (found.x, found.y) == ((1e3, 1e3, 3e3), (0, 5e3, 5e3))
    assert Excitations.read(b"n,E (V/m)\n2,1\n1,0.5", "a.csv").amplitude == (0.5, 1)
