"""Large files are read in a job, once; and exports are streamed."""

import io
import json
import zipfile

import pytest

from arraydash import Pattern
from arraydash.inputs import parsed, sheets
from arraydash.patterns import readers
from arraydash.shaped_beam import Design
from callbacks import sharing, uploads
from callbacks.jobs import _ParseCache

from ..benchmarks.files import long_report
from ..tables import read_csv
from .client import QUICK_JOB, Client

KEY = "element_pattern_file"


class Unwatched:
    def report(self, fraction, stage):
        assert 0 <= fraction < 1


@pytest.fixture(scope="module")
def large():
    return long_report(2)


def test_a_later_choice_parses_nothing_again_and_gives_the_same(large, tmp_path, monkeypatch):
    (path := tmp_path / "horn.csv").write_bytes(large)
    choices = [{"mirror": True, "frequency": "3 GHz"}, {"columns": {"4": "ignore"}}]
    afresh = [Pattern.load(path, **each) for each in choices]
    with parsed.cached_in(_ParseCache(Unwatched())):
        Pattern.load(path)
        monkeypatch.setattr(sheets, "_sheets", None)
        assert Pattern.load(path, **choices[1]) == afresh[1]
        monkeypatch.setattr(readers, "_parse", None)
        assert [Pattern.load(path, **each) for each in choices] == afresh


def test_the_page_reads_a_large_file_in_a_job_that_can_be_cancelled(app, large, tmp_path):
    (path := tmp_path / "horn.csv").write_bytes(large)
    app.visit("shaped-beam").control(KEY).locator("input[type=file]").set_input_files(path)
    app.page.wait_for_function("() => document.querySelector('.reading-job .running')")
    app.part("cancel", "read").evaluate("(button) => button.click()")
    assert "horn.csv" not in app.settle().part("panel", KEY).inner_text()

    assert "horn.csv" in app.upload(KEY, path).part("panel", KEY).inner_text()
    app.part("option", f"{KEY}/mirror").click()
    app.page.wait_for_function(f"() => app.history.state.values.{KEY}.choices.mirror")
    assert not app.page.locator(".reading-job").is_visible()

    (design := tmp_path / "mast.toml").write_text(f'problem = "shaped-beam"\n{KEY} = "horn.csv"')
    app.settle().open_files(design, path)
    app.page.wait_for_function("() => app.history.state.name === 'mast'")


def test_exports_come_as_plain_files_or_say_why_not(server):
    client = Client(server.url)
    with zipfile.ZipFile(io.BytesIO(client.download("zip", {"elements": 9}))) as archive:
        alone = client.download("excitations.csv", {"elements": 9})
        assert archive.read("excitations.csv") == alone
    assert len(read_csv(alone)["element"]) == 9
    unsolved = QUICK_JOB | {"ripple_db": 0.47}
    assert "no result yet" in json.loads(client.download("zip", unsolved))["error"]
    assert "no such file" in json.loads(client.download("../cache.db", {}))["error"]


def test_files_that_are_chosen_together_are_read_in_the_order_of_their_numbers():
    files = [{"name": name, "text": "1"} for name in ("p10.ffd", "P2.ffd", "p1.ffd")]
    with zipfile.ZipFile(io.BytesIO(uploads.content({"files": files}, "ports"))) as archive:
        assert archive.namelist() == ["p1.ffd", "P2.ffd", "p10.ffd"]


def test_a_plots_data_holds_names_as_the_user_wrote_them():
    element = Pattern.read(b"theta,gain_db\n-90,-9\n-45,-3\n0,0\n45,-3\n90,-9", "<b>&$.csv")
    request = {"problem": "shaped-beam", "values": Design(**{KEY: element}).values()}
    plots = ("pattern", "element")
    text = b"".join(sharing.plot_data(request | {"key": key})[1] for key in plots).decode()
    assert "<b>&$.csv" in text
    assert "&lt;" not in text
