"""The estimate of a job's remaining time."""

from pytest import approx

from arraydash.workbench.pace import Pace, duration


def test_a_quick_start_does_not_hide_a_slow_search():
    pace = Pace()
    assert pace.seconds_left(1) is None
    for step in [(1, 0.5), (4, 0.53), (10, 0.59)]:
        pace.note(*step)
    assert pace.seconds_left(10) == approx(41)  # 0.41 of the work, at 0.01 a second
    assert [duration(each) for each in (41, 1800, 9000)] == ["41 s", "30 min", "2.5 h"]
