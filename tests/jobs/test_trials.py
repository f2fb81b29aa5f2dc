"""A job whose trials would pass the deadline says how many would fit."""

import pytest

from arraydash.grid_filter.problem import PROBLEM
from arraydash.progress import Step
from callbacks.jobs import _Search


class ListenedJob:
    token, seconds = "token", 300.0

    def report(self, fraction, stage, extra):
        self.news = extra()


# At 3 s a trial from the 300th second, 500 fill the 1800 s. A tenth is kept in hand.
@pytest.mark.parametrize(("trials", "said"), [(1000, 450), (400, None)])
def test_by_the_pace_of_the_trials_alone(trials, said):
    job, design = ListenedJob(), PROBLEM.example().replace(trials=trials)
    listen = _Search(job, {"problem": PROBLEM.key}, design)
    listen(Step(0.5, trials_done=0))
    job.seconds += 30
    listen(Step(0.5, trials_done=10))
    assert job.news.get("trialsThatFit") == said
