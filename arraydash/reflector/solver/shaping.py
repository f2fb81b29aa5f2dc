"""From a design to its sheet, by whichever method."""

from functools import partial

import numpy as np

from arraydash.progress import Progress, part

from ..inputs import specify
from ..inputs.design import Design
from ..inputs.sheets import UnbuildableError, buildable, geometric, given
from ..physics import minimax, weeds
from ..physics.geometric import Limits, first_guess
from ..physics.measure import measured
from ..physics.search import Probe, Search

_TERMS = {"iwo": 6, "minimax": 24}


def shape(design: Design, progress: Progress) -> Search:
    """The curve of any method but "surface"."""
    if design.method == "given":
        return Search(given(design))
    branches = ("rising", "falling") if design.branch == "either" else (design.branch,)
    found, refusals = [], []
    for index, branch in enumerate(branches):
        share = part(progress, index / len(branches), (index + 1) / len(branches))
        try:
            found.append(_on_branch(design, branch == "rising", share))
        except UnbuildableError as refusal:
            refusals.append(refusal)
    if not found:
        raise refusals[0]
    return found[0] if len(found) == 1 else min(found, key=partial(_excess_db, design))


def _on_branch(design: Design, rising: bool, progress: Progress) -> Search:
    exact = geometric(design, rising)
    if design.method == "go":
        return Search(buildable(design, exact))
    terms = design.terms or _TERMS[design.method]
    limits = Limits(exact.frame, terms)
    start = buildable(design, first_guess(exact, terms, limits))
    per_lobe = (weeds if design.method == "iwo" else minimax).SAMPLES_PER_LOBE
    probes = [
        Probe(start, specify.feed(design, frequency), specify.mask(design, frequency), per_lobe)
        for frequency in specify.shaped_for_ghz(design)
    ]
    if design.method == "minimax":
        goals, steps = specify.goals(design), design.minimax_steps
        found = minimax.minimise(start, probes, limits, goals, steps, progress)
    else:
        colony = weeds.Colony(**{key: getattr(design, key) for key in weeds.Colony.__match_args__})
        rng = np.random.default_rng(design.seed)
        found = weeds.grow(start, probes[0], limits, design.sidelobe_goal_db, colony, rng, progress)
    buildable(design, found.curve)
    return found


def _excess_db(design: Design, found: Search) -> float:
    cuts = (
        measured(specify.scene(design), found.curve, f)[1] for f in specify.shaped_for_ghz(design)
    )
    return max(specify.goals(design).excess_db(cut.ripple_db, cut.sidelobe_db) for cut in cuts)
