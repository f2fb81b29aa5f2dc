"""Sweeps on several cores, and comparison."""

from functools import partial

from pytest import approx

from arraydash.jobs import pool
from arraydash.results.cache import look_up
from arraydash.shaped_beam import Design
from arraydash.workbench import sweep
from arraydash.workbench.compare import differing_inputs


def test_a_whole_number_key_takes_each_value_once():
    assert sweep.axis(Design(), "elements", 8, 10, 9).values == (8, 9, 10)


def test_a_pool_gives_what_one_process_gives_and_fills_the_cache():
    design, points = Design(), [{"elements": count} for count in (2, 10, 11, 12)]
    pooled = dict(pool.spread(partial(sweep._outcome, design), dict(enumerate(points)), cores=2))
    assert look_up(Design(elements=12).fingerprint())
    assert "must be from 4" in pooled[0]["error"]
    for index, outcome in sweep.solve_all(design.replace(seed=1), points, cores=1):
        assert outcome == approx(pooled[index])


def test_only_inputs_that_are_used_and_differ_are_listed():
    designs = [Design(shape="flat", ramp_db=-3, seed=1), Design(shape="flat", elements=20)]
    assert differing_inputs(designs) == {"elements": ["16", "20"]}
    assert differing_inputs([Design(), Design(method="convex", transition_left_deg=1)]) == {
        "method": ["Orchard–Elliott", "Convex optimum"],
        "transition_left_deg": ["not used", "1°"],
    }
