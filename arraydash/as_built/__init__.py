"""The array as built, for every problem that has a line of elements.

A problem's `Fields` derive from `AsBuiltFields`, its consistency calls `check`, and `build` gives
the array on which it is measured.
"""

from .consistency import check
from .exports import METRICS, files, metrics, tables
from .fields import GROUP, WITH_MODEL, AsBuiltFields, Nominal, frequency
from .figures import PLOT_NAMES, array_plots, shared_plots
from .followers import FOLLOWERS
from .model import Built, build
from .uploads.coupling import Coupling
from .uploads.embedded import EmbeddedPatterns

__all__ = [
    "FOLLOWERS",
    "GROUP",
    "METRICS",
    "PLOT_NAMES",
    "WITH_MODEL",
    "AsBuiltFields",
    "Built",
    "Coupling",
    "EmbeddedPatterns",
    "Nominal",
    "array_plots",
    "build",
    "check",
    "files",
    "frequency",
    "metrics",
    "shared_plots",
    "tables",
]
