"""A design's name and pins, in links and zips; and what pins are called."""

import base64
import json

import pytest

from arraydash.results.bundle import to_zip
from arraydash.shaped_beam import Design
from arraydash.workbench import session, share
from arraydash.workbench.compare import names_by_difference
from callbacks import sharing

VALUES = Design(elements=21).values()
PAGE = {"problem": "shaped-beam", "values": VALUES}
BESIDE = {
    "name": "Mast",
    "own": ["elements"],
    "pins": [{"name": "", "values": VALUES | {"elements": 9}}],
}


def opened(data, name="a.zip"):
    contents = f"data:;base64,{base64.b64encode(data).decode()}"
    return sharing.open_design(PAGE | {"files": [{"name": name, "contents": contents}]})


def test_they_travel_beside_a_design_that_is_written_as_ever():
    link = sharing.make_link(1, PAGE | BESIDE)["link"]
    assert link.partition("&")[0] == share.to_link(Design(elements=21))
    assert sharing.follow_link(PAGE | {"link": link})["session"] == BESIDE
    request = {"problem": "shaped-beam", "values": VALUES, "key": "zip", "belongings": BESIDE}
    name, files = sharing.export(request)
    assert (name, opened(to_zip(files))["session"]) == ("Mast.zip", BESIDE)


def test_a_plain_file_is_named_for_itself_and_its_changes_are_the_users():
    found = opened(b'problem = "shaped-beam"\nelements = 21', "mast 2.toml")["session"]
    assert found == {"name": "mast 2", "own": ["elements"]}


@pytest.mark.parametrize("document", ["{", "[1]", json.dumps(BESIDE | {"pins": [{"name": 1}]})])
def test_damaged_ones_are_named(document):
    files = {"design.toml": b'problem = "shaped-beam"', session.FILE_NAME: document.encode()}
    data = to_zip({name: lambda data=data: data for name, data in files.items()})
    assert "damaged" in opened(data)["error"]


@pytest.mark.parametrize(
    ("name", "stem"), [("../a\r\nb", "a-b"), ("Süd 9.4", "Süd-9.4"), ("?", "")]
)
def test_a_name_makes_a_plain_file_name(name, stem):
    assert session.file_stem(name) == stem


def test_pins_are_named_for_what_differs():
    pinned = [Design(elements=24), Design(sidelobe_db=-35), Design()]
    names = ["24 elements", "Side lobes (SLL) −35 dB", "Same design"]
    assert names_by_difference(Design(), pinned) == names
