"""The units that a file leaves unsaid: guessed where the numbers tell, else asked."""

from collections.abc import Sequence

import numpy as np

from ..inputs.upload import Option
from .choices import SCALES, question
from .cut import Guesses
from .series import Scale, Series


def guess_scale(peers: Sequence[Series], name: str, guesses: Guesses) -> Scale:
    """Only dB go well below zero. A signed field's side lobes stay under its peak of about one."""
    levels = np.concatenate([part for series in peers for part in series.parts])
    real = levels[np.abs(levels) < 199]
    positive = levels[levels >= 0]
    low, high = real.min(initial=np.inf), positive.max(initial=0)
    has_markers = (levels <= -199).any()
    if has_markers or (low < 0 and (low < -1 or high == 0 or high > 1.5)):
        guesses.notes.append("The levels have no unit. Some are negative, so they are taken as dB.")
        return "db"
    span = f" run from {positive.min(initial=low):.3g} to {high:.3g} and" if positive.size else ""
    raise question(
        f"The levels in {name}{span} have no unit. Are they dB, linear power or linear field?",
        Option("scale", "Levels", "choice", None, SCALES),
        "db, power or field",
    )


def guess_radians(series: Series, name: str, guesses: Guesses) -> bool:
    """A span within 2π is either radians or a narrow beam."""
    reach = series.reach
    if reach >= 7 and series.radians:
        guesses.warnings.append(f"Its angles are headed radians but reach {reach:g}: degrees.")
    if reach >= 7 or series.radians is not None:
        return bool(reach < 7 and series.radians)
    degrees = np.degrees(series.angle if np.ptp(series.angle) else np.asarray(series.around))
    is_whole = reach > 0.7 and np.abs(degrees - degrees.round()).max() < 0.03
    if is_whole or min(abs(reach - turns * np.pi) for turns in (0.5, 1, 2)) < 0.004:
        guesses.warnings.append(
            f"Its angles have no unit and end at {reach:.4g}: taken as radians."
        )
        return True
    raise question(
        f"The angles in {name} have no unit and reach only {reach:.3g}. Degrees or radians?",
        Option("radians", "Angles", "choice", None, {"false": "Degrees", "true": "Radians"}),
        "true, or false (--degrees)",
    )
