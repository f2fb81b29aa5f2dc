"""``arraydash run``, ``examples``, ``sweep`` and ``serve``, as a script would use them."""

import json
import shlex
import socket

import pytest
from pytest import approx

from arraydash.cli.options import as_arguments, changes
from arraydash.shaped_beam import Design, solve

from ..tables import read_csv


@pytest.fixture
def design(tmp_path):
    path = tmp_path / "design.toml"
    path.write_text('format = 1\nproblem = "shaped-beam"\nelements = 20\n')
    return path


def summary(folder):
    return json.loads((folder / "summary.json").read_text())


def test_run_gives_the_librarys_numbers_and_uses_the_cache(cli, design, tmp_path):
    out = tmp_path / "new" / "folder"
    printed = cli("run", design, "--out", out, "--set", "sidelobes_left_db=[-40, -35]").stdout
    expected = solve(Design(elements=20, sidelobes_left_db=(-40, -35)))
    assert summary(out)["metrics"] == expected.metrics
    assert "ripple_db" in printed
    cached = []
    for options in ([], ["--no-cache"]):
        cli("run", out / "design.toml", "--out", out, *options)
        cached.append(summary(out)["cached"])
    assert cached == [True, False]


def test_a_missed_specification_is_still_a_result(cli, design, tmp_path):
    outcome = cli("run", design, "--out", tmp_path, "--set", "spacing_wl=0.9")
    assert summary(tmp_path)["metrics"]["meets_spec"] is False
    assert "Warning" in outcome.stderr


@pytest.mark.parametrize(
    ("assignment", "message"),
    [
        ("elemnts=3", "elemnts is not a known key. Did you mean elements?"),
        ("elements=3", "elements = 3: must be from 4 to 256."),
        ("elements=true", "elements = True"),
        ("ripple_db=nan", "ripple_db = nan: must be a finite number."),
        ("shape=round", "shape = 'round': must be 'ramp'"),
        ("theta_stop_deg=-50", "theta_stop_deg = -50 must lie"),
        ("element_pattern_file=gone.csv", "There is no file"),
        ("format=2", "needs a later arraydash"),
        ("problem=shaped", "Did you mean shaped-beam?"),
        ("elements", "KEY=VALUE"),
    ],
)
def test_bad_input_exits_2_with_one_line(cli, design, tmp_path, assignment, message):
    outcome = cli("run", design, "--out", tmp_path / "out", "--set", assignment, exit_code=2)
    assert message in outcome.stderr
    assert outcome.stderr.count("\n") == 1
    assert not (tmp_path / "out").exists()


def test_broken_toml_names_its_line(cli, design, tmp_path):
    design.write_text('problem = "shaped-beam"\nelements = = 3\n')
    assert "line 2" in cli("run", design, "--out", tmp_path, exit_code=2).stderr


def test_a_folder_that_cannot_be_made_is_bad_input(cli, design):
    assert "Not a directory" in cli("run", design, "--out", design / "out", exit_code=2).stderr


def test_examples_never_overwrites_an_edited_copy(cli, tmp_path):
    assert "shaped-beam-convex" in cli("examples").stdout
    cli("examples", "shaped-beam", "--out", tmp_path)
    (tmp_path / "shaped-beam.toml").write_text("mine")
    cli("examples", "shaped-beam", "--out", tmp_path, exit_code=2)
    assert (tmp_path / "shaped-beam.toml").read_text() == "mine"


def test_a_sweep_has_a_row_for_each_point_failed_ones_too(cli, design, tmp_path):
    cli("sweep", design, "--vary", "elements=0:24:3", "--vary=ramp_db=-10:-5:2", "--out", tmp_path)
    table = read_csv(tmp_path / "sweep.csv")
    assert table["elements"].tolist() == [0, 0, 12, 12, 24, 24]
    assert [bool(reason) for reason in table["error"]] == [True] * 2 + [False] * 4
    metrics = solve(Design(elements=24, ramp_db=-5)).metrics
    assert set(metrics) < set(table)
    assert table["ripple_db"][-1] == approx(metrics["ripple_db"])


def test_a_swept_key_and_the_metric_of_its_name_are_both_kept(cli, design, tmp_path):
    cli("sweep", design, "--vary", "ripple_db=0.1:0.5:2", "--out", tmp_path)
    table = read_csv(tmp_path / "sweep.csv")
    assert table["ripple_db"].tolist() == [0.1, 0.5]
    assert all(table["ripple_db_result"] < table["ripple_db"])


@pytest.mark.parametrize(
    ("ranges", "message"),
    [
        (["elements=4:8"], "KEY=START:STOP:COUNT"),
        (["shape=1:2:2"], "not a number of this design"),
        (["ramp_db=nan:2:2"], "finite"),
        (["ramp_db=1:2:0"], "whole number from 1"),
        (["ramp_db=1:2:2", "ramp_db=1:2:2"], "two different"),
        (["ramp_db=1:2:99", "ripple_db=1:2:99"], "the limit is 2500"),
        (["transition_left_deg=1:2:2"], "no effect"),
    ],
)
def test_a_bad_sweep_is_refused(cli, design, tmp_path, ranges, message):
    options = [f"--vary={text}" for text in ranges]
    assert message in cli("sweep", design, *options, "--out", tmp_path, exit_code=2).stderr


def test_serve_names_a_port_that_is_taken(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"127.0.0.1:{port}" in cli("serve", "--port", port, exit_code=2).stderr


def test_a_worker_needs_redis(cli):
    assert "ARRAYDASH_REDIS_URL" in cli("worker", exit_code=2).stderr


def test_a_remedy_is_printed_as_arguments_that_make_the_design_pass(cli, tmp_path):
    design = tmp_path / "a.toml"
    design.write_text('problem = "time-modulated"\nmode = "steer"\nelements = 10\nsteer_deg = -17')
    printed = cli("run", design, "--out", tmp_path, "--remedy").stdout
    arguments = shlex.split(printed.partition("To apply it, add: ")[2])
    assert arguments
    assert "Remedy" not in cli("run", design, "--out", tmp_path, "--remedy", *arguments).stdout
    assert json.loads((tmp_path / "summary.json").read_text())["metrics"]["meets_spec"]


def test_any_values_come_back_from_their_arguments(tmp_path):
    values = {"a": None, "b": [{"x": 1e-9, "y": True}], "c": 'it\'s "λ"', "d": -3}
    assert changes(shlex.split(as_arguments(values))[1::2], tmp_path) == values
