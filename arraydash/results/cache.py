"""Solved designs, shared by the page and the command line."""

import hashlib
import time
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from ..inputs.design import BaseDesign
from ..progress import Progress, silent
from ..version import __version__
from . import store
from .problem import Problem
from .requirement import Note
from .solution import Result

STOPPED = "The search was stopped early, and this is its best so far. Press Run to search in full."


@dataclass(frozen=True)
class Run:
    """A result, with how long it took to solve and whether it came from the cache."""

    result: Result
    solve_seconds: float
    cached: bool = False
    fingerprint: str = ""
    """The design's fingerprint, if the result went through the cache."""
    stopped: bool = False
    """Whether its user ended the search early."""


@cache
def solver_version() -> str:
    """Return a hash of the library's source, so that changed code never meets an old result."""
    root = Path(__file__).parents[1]
    digest = hashlib.sha256()
    for path in sorted(root.rglob("*.py")):
        if "webapp" not in path.relative_to(root).parts:
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))  # as on Windows
    return digest.hexdigest()[:16]


def build_id() -> str:
    """Return the version with the source's hash. Processes that share results must agree on it."""
    return f"{__version__}+{solver_version()}"


def result_key(fingerprint: str) -> str:
    """Return the store's key for the result of the design with this fingerprint."""
    return f"result:{solver_version()}:{fingerprint}"


def look_up(fingerprint: str) -> Run | None:
    """Return a design's result if it is in the cache. A damaged entry counts as missing."""
    run = store.load(result_key(fingerprint))
    return replace(run, cached=True) if run else None


def solve_afresh(design: BaseDesign, progress: Progress = silent) -> Run:
    """Solve and time the design, without using the cache."""
    problem = Problem.of(design)
    start = time.perf_counter()
    result = problem.solve(design, progress=progress)
    return Run(result, time.perf_counter() - start)


def recall(design: BaseDesign, fingerprint: str) -> Run | None:
    """Return the design's cached result, redrawn if it was cached with other view settings."""
    if run := look_up(fingerprint):
        return run
    search = design.search_fingerprint()
    twin = store.get(result_key(search)) if search else None
    if not (isinstance(twin, bytes) and (run := look_up(twin.decode(errors="replace")))):
        return None
    return _kept(replace(run, result=Problem.of(design).redraw(run.result, design)), fingerprint)


def solve_cached(design: BaseDesign, progress: Progress = silent, fingerprint: str = "") -> Run:
    """Return the design's result from the cache, or else solve it and keep it there.

    A caller that gives the design's ``fingerprint`` saves hashing its files again.
    """
    fingerprint = fingerprint or design.fingerprint()
    if run := recall(design, fingerprint):
        return run
    return keep(solve_afresh(design, progress), design, fingerprint)


def keep(run: Run, design: BaseDesign, fingerprint: str) -> Run:
    """Put a finished solve in the cache."""
    run = _kept(run, fingerprint)
    if search := design.search_fingerprint():
        store.put(result_key(search), fingerprint.encode())
    return run


def keep_stopped(run: Run, design: BaseDesign, owner: str) -> None:
    """Keep a stopped search's best for its owner alone: it is not the design's result."""
    _kept(run, _stopped_name(design, owner))


def recall_stopped(design: BaseDesign, owner: str) -> Run | None:
    """Return what `keep_stopped` kept for this owner, marked as stopped, or None."""
    name = _stopped_name(design, owner)
    if (run := look_up(name)) is None:
        return None
    result = run.result
    if result.design.fingerprint() != design.fingerprint():
        result = Problem.of(design).redraw(result, design)
    marked = replace(result, verdict=(Note(STOPPED), *result.verdict), converged=False)
    return replace(run, result=marked, stopped=True)


def _stopped_name(design: BaseDesign, owner: str) -> str:
    return f"stopped:{owner[:64]}:{design.search_fingerprint() or design.fingerprint()}"


def _kept(run: Run, fingerprint: str) -> Run:
    run = replace(run, fingerprint=fingerprint)
    store.dump(result_key(fingerprint), run)
    return run
