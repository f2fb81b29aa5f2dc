"""The array as built, for every problem that has a line or a panel of elements.

A problem's `Fields` derive from `AsBuiltFields` for a line or `PanelFields` for a panel, its
consistency calls `check`, and `build` gives the array on which it is measured.
"""

from .consistency import check
from .defaults import DEPENDENT_DEFAULTS
from .exports import METRICS, files, metrics, nec_deck, port_table, tables
from .fields import GROUP, WITH_MODEL, AsBuiltFields, Nominal, PanelFields, frequency
from .figures import PLOT_NAMES, PortLevels, array_plots, port_levels, shared_plots
from .model import Built, aperture_of, build, judged_on, unsolved
from .ports import ports_of
from .uploads.coupling import Coupling
from .uploads.embedded import EmbeddedPatterns, EmbeddedSpheres
from .uploads.excitations import Excitations, PanelExcitations

__all__ = [
    "DEPENDENT_DEFAULTS",
    "GROUP",
    "METRICS",
    "PLOT_NAMES",
    "WITH_MODEL",
    "AsBuiltFields",
    "Built",
    "Coupling",
    "EmbeddedPatterns",
    "EmbeddedSpheres",
    "Excitations",
    "Nominal",
    "PanelExcitations",
    "PanelFields",
    "PortLevels",
    "aperture_of",
    "array_plots",
    "build",
    "check",
    "files",
    "frequency",
    "judged_on",
    "metrics",
    "nec_deck",
    "port_levels",
    "port_table",
    "ports_of",
    "shared_plots",
    "tables",
    "unsolved",
]
