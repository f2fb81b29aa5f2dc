"""Dependent defaults: the values that adjust to an edit on the page."""

from arraydash.errors import Changes
from arraydash.results.problem import DependentDefault

from .fields import Fields


def _for_new_measurements(before: Fields, after: Fields) -> Changes:
    """Forget the skipped and the plotted settings, which belong to the replaced measurements."""
    return {"skipped_settings": [], "shown_setting": None}


DEPENDENT_DEFAULTS = (
    DependentDefault(("measurements_file",), _for_new_measurements, overrides_user=True),
)
