"""Does what all background jobs share: queueing, reporting progress to the page, and answering."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from arraydash.errors import InputError, explained
from arraydash.jobs import job_status
from arraydash.jobs.slots import WorkerSlot
from arraydash.jobs.watch import Watch, deadline_seconds
from arraydash.workbench.messages import JobNews, Request
from arraydash.workbench.pace import Pace, duration

from .answers import refusal
from .managers import server_is_up

_PUBLISH_SECONDS = 0.25
# Drawing may take a fifth of a job's time at most.
_WORK_PER_DRAWING = 4


class Job:
    """A running job's link to its page and to the queue."""

    def __init__(self, token: str, watch: Watch, slot: WorkerSlot) -> None:
        self.token, self.slot, self._watch = token, slot, watch
        self.answer: JobNews = {"token": token}
        self._next = 0.0
        self._pace = Pace()

    @property
    def seconds(self) -> float:
        """The time since the job's work began, in s."""
        return time.monotonic() - (self._watch.began or time.monotonic())

    def report(self, fraction: float, stage: str, extra: Callable[[], JobNews] = JobNews) -> None:
        """Pass the progress to the page a few times a second, or raise if the job must stop."""
        self._watch.report(fraction, stage)
        start = time.monotonic()
        if start >= self._next:
            step: JobNews = {"token": self.token, "fraction": float(fraction), "stage": stage}
            step |= {"canStop": False, "timeLeft": "", "late": ""}
            step |= extra()
            if self._watch.began is not None:
                step |= self._timing(step)
            job_status.leave_step(self.token, step)
            spent = time.monotonic() - start
            self._next = start + max(_PUBLISH_SECONDS, spent * (1 + _WORK_PER_DRAWING))

    def _timing(self, step: JobNews) -> JobNews:
        """Return the time spent and left, and a warning if the job will pass its deadline."""
        spent, deadline = self.seconds, deadline_seconds()
        self._pace.note(spent, step["fraction"])
        left = self._pace.seconds_left(spent)
        if left is None:
            return time_spent(spent)
        timing = time_spent(spent)
        timing["timeLeft"] = f"about {duration(left)} left"
        if spent + left > deadline:
            words = [f"At this pace the job will pass the server's limit of {duration(deadline)}."]
            if "trialsThatFit" in step:
                words.append(f"About {step['trialsThatFit']} trials would fit.")
            early = "Stop and keep the best before then"
            remedy = early if step.get("canStop") else "Make the problem smaller"
            timing["late"] = " ".join([*words, f"{remedy}, or use the command line."])
        return timing

    def wait_for_a_core(self) -> None:
        """Wait in the queue, and report the job's place meanwhile."""
        self.slot.take(lambda place: self.report(0, f"Queued, place {place}"))
        self.begin()

    def begin(self) -> None:
        """Start the job's clock, unless it is already running."""
        if self._watch.began is None:
            self._next = 0.0
            self._watch.begin()


def time_spent(seconds: float) -> JobNews:
    """Return the part of a step that says how long the job has worked."""
    return {"seconds": seconds, "timeSpent": f"{duration(seconds)} spent"}


@contextmanager
def running(token: str, request: Request, line: str = "cores") -> Iterator[Job]:
    """Run a block as a job. Whatever happens in it, the page gets the job's ``answer``."""
    with Watch(token, server_is_up) as watch:
        job = Job(token, watch, WorkerSlot(line))
        try:
            with explained(), job.slot:
                yield job
        except InputError as error:
            job.answer = {**job.answer, **refusal(error, request)}
        watch.finish(job.answer)
