"""Limited-memory BFGS that stays in single precision and stops after a count of evaluations.

SciPy's works in double precision with bounds, and a step of it costs more than our objective.
"""

from collections import deque
from collections.abc import Callable, Iterator

import numpy as np

from . import Floats

_MEMORY = 8
_SUFFICIENT_DECREASE = 1e-4
_FIRST_MOVE = 0.02
"""The largest change of any variable, while no curvature is known."""
_LONGEST_MOVE = 1.0

_History = deque[tuple[Floats, Floats, float]]


def descend(
    objective: Callable[[Floats], tuple[float, Floats]], start: Floats, evaluations: int
) -> Iterator[Floats]:
    """Yield each better point, straight after the objective has been evaluated there."""
    point = start
    value, gradient = objective(point)
    history: _History = deque(maxlen=_MEMORY)
    move = _direction(gradient, history)
    for _ in range(evaluations - 1):
        slope = float(np.vdot(gradient, move))
        if slope >= 0:
            return
        trial = point + move
        new_value, new_gradient = objective(trial)
        if new_value > value + _SUFFICIENT_DECREASE * slope:
            # To the least of the parabola through both values and the slope.
            move = move * min(max(slope / (2 * (slope + value - new_value)), 0.1), 0.5)
            continue
        change = new_gradient - gradient
        curvature = float(np.vdot(move, change))
        if curvature > 1e-6 * -slope:
            history.append((move, change, curvature))
        point, value, gradient = trial, new_value, new_gradient
        yield point
        move = _direction(gradient, history)


def _direction(gradient: Floats, history: _History) -> Floats:
    """The quasi-Newton step, by the two-loop recursion."""
    step = -gradient
    if not history:
        return step * (_FIRST_MOVE / max(float(np.abs(step).max()), 1e-20))
    shares = []
    for move, change, curvature in reversed(history):
        shares.append(float(np.vdot(move, step)) / curvature)
        step -= shares[-1] * change
    _, change, curvature = history[-1]
    step *= curvature / max(float(np.vdot(change, change)), 1e-30)
    for (move, change, curvature), share in zip(history, reversed(shares), strict=True):
        step += (share - float(np.vdot(change, step)) / curvature) * move
    return step * (_LONGEST_MOVE / max(float(np.abs(step).max()), _LONGEST_MOVE))
