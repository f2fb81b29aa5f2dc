"""What the gradient searches share: a smooth maximum, and SciPy's L-BFGS-B on any array."""

from collections.abc import Callable

import numpy as np

from . import Floats

_MEMORY = 8
_LEAST_EXPONENT = -60.0  # a smaller term adds nothing, and underflow is slow


def soft_max(values: Floats, sharpness: float) -> tuple[float, Floats]:
    """Return (1/β) ln Σ e^{βx} for β = ``sharpness``, and its gradient, whose entries sum to 1."""
    top = values.max()
    terms = np.exp(np.maximum(sharpness * (values - top), _LEAST_EXPONENT))
    total = terms.sum()
    return float(top + np.log(total) / sharpness), terms / total


def log_norm(values: Floats, power: float) -> tuple[float, Floats]:
    """Return ln ‖x‖_p of values that are not negative, and each one's share (x/‖x‖_p)^p.

    This is the `soft_max` of their logarithms.
    """
    return soft_max(np.log(np.maximum(values, 1e-150)), power)


def descend(
    objective: Callable[[Floats], tuple[float, Floats]],
    start: Floats,
    evaluations: int,
    on_step: Callable[[Floats], None] = lambda point: None,
) -> Floats:
    """Return the best point after about so many evaluations of a value and its gradient.

    Every point has the shape and the precision of ``start``. ``on_step`` is given each better
    point, straight after the objective has been evaluated there.
    """
    from scipy.optimize import minimize

    def shaped(flat: Floats) -> Floats:
        return flat.astype(start.dtype).reshape(start.shape)

    def flattened(flat: Floats) -> tuple[float, Floats]:
        value, gradient = objective(shaped(flat))
        return float(value), gradient.ravel().astype(float)

    found = minimize(
        flattened,
        start.ravel().astype(float),
        jac=True,
        method="L-BFGS-B",
        callback=lambda flat: on_step(shaped(flat)),
        options={"maxfun": evaluations, "maxcor": _MEMORY, "ftol": 0, "gtol": 0},
    )
    return shaped(found.x)
