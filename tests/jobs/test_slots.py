"""How the line deals out the cores."""

import random

import pytest

from arraydash import InputError
from arraydash.jobs import slots
from arraydash.jobs.slots import Claim, advance
from arraydash.results import store


def taken(line):
    return {holder: claim.taken for holder, claim in line.items()}


def test_a_sweep_yields_a_core_between_points_and_takes_it_back():
    line = advance(advance({}, "sweep", Claim(0, 4), 4), "job", Claim(0, 1), 4)
    assert taken(line) == {"sweep": 4, "job": 0}
    line = advance(advance(line, "sweep", Claim(3, 4), 4), "job", Claim(0, 1), 4)
    assert taken(line) == {"sweep": 3, "job": 1}
    del line["job"]
    assert taken(advance(line, "sweep", Claim(2, 4), 4)) == {"sweep": 4}


def test_sweeps_share_evenly_and_no_core_is_ever_dealt_twice():
    draw, line = random.Random(1), {}
    for _ in range(500):
        me = draw.choice("abc")
        busy = draw.randint(0, line[me].taken if me in line else 0)
        line = advance(line, me, Claim(busy, 6), 6, gives_way=not busy)
        assert sum(taken(line).values()) <= 6
    assert taken(line) == {"a": 2, "b": 2, "c": 2}


def test_a_full_queue_refuses_a_job_and_waiting_takes_no_lock(monkeypatch):
    monkeypatch.setenv("ARRAYDASH_JOBS", "1")
    monkeypatch.setattr(slots, "is_alive", lambda process: True)
    monkeypatch.setattr(slots, "this_process", iter(range(100)).__next__)
    waiting = [slots.WorkerSlot() for _ in range(slots.MAX_WAITING + 1)]
    for slot in waiting:
        slot.ask(1)
    monkeypatch.setattr(store, "update", None)
    assert sum(taken(waiting[-1].ask(1)).values()) == 1
    with pytest.raises(InputError, match="The server is busy"):
        slots.WorkerSlot().ask(1)
