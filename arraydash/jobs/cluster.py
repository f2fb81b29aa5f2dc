"""Runs jobs on Celery, with one queue in Redis and workers on any machine.

A task's message holds only its work's name, its token and its sender's build. The rest is in the
store, so that the queue is cheap to look through, and a lost worker can be told from a Redis that
forgot.
"""

import json
import logging
import math
import os
import secrets
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

from ..errors import InputError
from ..results import store
from ..results.cache import build_id
from . import job_status
from .job_status import JobStatus
from .pool import KILLED_TWICE, lower_priority
from .slots import MAX_WAITING, QUEUE_IS_FULL
from .watch import deadline_seconds, memory_limit_mb, never_started

QUEUE = "arraydash-jobs"
WAITING = "Waiting for a worker"
UNREACHABLE = "The job queue cannot be reached: Redis does not answer. Try again when it is back."
FORGOTTEN = "The job was lost: Redis or the server was restarted. Run it again."
WORKER_LOST = "The job stopped unexpectedly: its worker was lost. Run it again."
_NO_ROOM = "Redis is full, or cannot be written to. Make room in it, and run the job again."
_TASK = "arraydash.run"
_BATCH_SECONDS = 1.0
_IDLE_SECONDS = 1.0
"""A worker that is there takes the next batch well within this time."""
_FIRST_USE = threading.Lock()  # Celery builds its parts lazily, and threads would trip on that

Work = Callable[[str, Any], None]
"""A job's function takes a token and a request, and answers through a `Watch`."""


def submit(work: Work, token: str, request: object) -> None:
    """Put a task in the queue, or raise `InputError` if Redis cannot take it."""
    with _reaching():
        kept = store.dump(f"task:{token}", request, 2 * deadline_seconds() + 60)
        if not (kept and job_status.announce(token, JobStatus(), deadline_seconds())):
            raise InputError(UNREACHABLE if store.is_away() else _NO_ROOM)
        arguments = work.__name__, token, build_id()
        _celery().send_task(_TASK, arguments, task_id=token, ignore_result=True)


def check_room() -> None:
    """Refuse a new job if the queue is full, once its expired and ended tasks are removed."""
    if sum(not find(token).is_over for token in _messages()) >= MAX_WAITING:
        raise InputError(QUEUE_IS_FULL)


def find(token: str) -> JobStatus:
    """Return a job's status. If the job has gone silent, the status says why."""
    try:
        messages, found = _messages(), job_status.find(token)
        if token in messages and (found is None or found.is_over):
            with _reaching() as redis:
                redis.lrem(QUEUE, 1, messages[token])
            found = found or JobStatus(ended=never_started(), cannot_start=True)
            _end(token, found)
        elif token in messages:
            place = list(messages).index(token) + 1
            return JobStatus(stage=f"{WAITING}, place {place}", is_held_up=True)
        with _reaching() as redis:
            is_known = found or redis.exists(f"arraydash:task:{token}")
    except InputError:
        return JobStatus(stage=UNREACHABLE, is_held_up=True)
    return found or JobStatus(ended=WORKER_LOST if is_known else FORGOTTEN)


def cancel(token: str) -> None:
    """Cancel a task. A running one hears of it from its watch, and a waiting one is removed."""
    job_status.ask_to_stop(token)
    if token in _messages():
        job_status.announce(token, JobStatus(ended=job_status.CANCELLED))
        find(token)


def has_workers() -> bool:
    """Say whether any worker answers within two seconds."""
    with suppress(InputError), _reaching():
        return not store.is_away() and bool(_celery().control.ping(timeout=2, limit=1))
    return False


def spread(
    work: Work, common: object, items: Mapping[int, Any], is_waiting: Callable[[bool], None]
) -> Iterator[tuple[int, dict[str, Any]]]:
    """Yield each item's index and outcome. ``work`` takes ``common`` with a batch of items.

    Only one batch waits in the queue at a time, so they fill every free worker, and yet any other
    job is next but one. The items of a lost batch are tried again, each by itself.
    """
    left, retried, out = deque(items), set[int](), dict[str, list[int]]()
    size, last_busy = 1, -math.inf
    try:
        while left or out:
            queued = out.keys() & _messages().keys()
            if len(queued) < len(out):
                last_busy = time.monotonic()
            is_waiting(time.monotonic() - last_busy > _IDLE_SECONDS)
            if left and not queued:
                count = 1 if left[0] in retried else min(size, len(left) // (len(out) + 2) + 1)
                out[token := secrets.token_hex(16)] = [left.popleft() for _ in range(count)]
                submit(work, token, (common, [items[index] for index in out[token]]))
            time.sleep(0.02)
            for token, found in _over(list(out)):
                batch = out.pop(token)
                if found.done and (answer := job_status.answer(token)):
                    size = int(_BATCH_SECONDS * len(batch) / (answer["seconds"] + 1e-3)) or 1
                    yield from zip(batch, answer["outcomes"], strict=True)
                elif batch[0] in retried:
                    yield batch[0], {"error": _failure(found)}
                else:
                    retried.update(batch)
                    left.extendleft(batch)
    except KeyboardInterrupt:
        # Ctrl+C may fall between a command and its reply, which the next command would then get.
        store.redis(store.redis_url()).connection_pool.disconnect()
        raise
    finally:
        with suppress(InputError):
            for token in out.keys() if not store.is_away() else ():
                cancel(token)


def serve(works: Iterable[Work], jobs: int) -> None:
    """Run a Celery worker with this many processes, until it is stopped."""
    from celery.signals import task_failure

    by_name = {work.__name__: work for work in works}

    def run(name: str, token: str, build: str = "") -> None:
        if refusal := job_status.of_other_build(build):
            logging.getLogger(__name__).warning(refusal.ended)
            _end(token, refusal)
            return
        request, found = store.load(f"task:{token}"), job_status.find(token)
        if request is not None and found and not found.is_over:
            with suppress(InputError):  # it was told to stop, and its watch has said why
                by_name[name](token, request)
        store.delete(f"task:{token}")

    build_id()  # of the source that is loaded, before anyone can install another over it
    lower_priority()
    _celery().task(run, name=_TASK)
    task_failure.connect(_note_loss)
    logging.getLogger("celery.worker.request").addFilter(_in_one_line)
    options = [f"--concurrency={jobs}", f"--hostname=arraydash-{os.getpid()}@%h"]
    _celery().worker_main(["worker", *options, "--without-gossip", "--without-mingle"])


def _over(tokens: Iterable[str]) -> Iterator[tuple[str, JobStatus]]:
    for token in tokens:
        if (found := job_status.find(token) or find(token)).cannot_start:
            raise InputError(str(found.ended))
        if found.is_over:
            yield token, found


def _failure(found: JobStatus) -> str:
    return KILLED_TWICE if found.was_killed or found.ended is None else found.ended


def _end(token: str, last: JobStatus) -> None:
    job_status.announce(token, last)
    store.delete(f"task:{token}")


def _note_loss(task_id: str, **details: object) -> None:
    """A worker sees one of its processes die well before that job's silence would tell."""
    found = job_status.find(task_id)
    killed = JobStatus(ended=job_status.KILLED, was_killed=True)
    _end(task_id, found if found and found.is_over else killed)


def _in_one_line(record: logging.LogRecord) -> bool:
    if "WorkerLostError" in record.getMessage():
        record.msg, record.args = "A job's process ended early: it was stopped, or killed.", ()
        record.exc_info = record.exc_text = None
    return True


def _messages() -> dict[str, bytes]:
    with _reaching() as redis:
        queue = reversed(redis.lrange(QUEUE, 0, -1))
    return {json.loads(message)["headers"]["id"]: message for message in queue}


@contextmanager
def _reaching() -> Iterator[Any]:
    redis = store.redis(store.redis_url())
    from kombu.exceptions import OperationalError
    from redis import RedisError

    try:
        yield redis
    except (RedisError, OperationalError):
        raise InputError(UNREACHABLE) from None


def _celery() -> Any:
    with _FIRST_USE:
        return _celery_at(store.redis_url())


@cache
def _celery_at(url: str) -> Any:
    from celery import Celery

    celery = Celery("arraydash", broker=url)
    celery.conf.update(
        task_default_queue=QUEUE,
        worker_disable_prefetch=True,  # a killed worker takes no waiting job with it
        worker_lost_wait=1,
        # In kB. What one job leaves behind would count against the next.
        worker_max_memory_per_child=memory_limit_mb() * 1000 // 4,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
    )
    celery.amqp.producer_pool  # noqa: B018 (made now, under the lock)
    return celery
