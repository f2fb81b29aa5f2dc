"""An antenna-design workbench.

Each problem is a package with a ``Design``, a ``solve`` and a ``Result``:

>>> from arraydash import shaped_beam
>>> shaped_beam.solve(shaped_beam.Design(elements=24, ripple_db=0.2)).metrics["meets_spec"]
True
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import InputError
from .version import __version__ as __version__

if TYPE_CHECKING:
    from .patterns import Pattern
    from .problems import load_design

__all__ = ["InputError", "Pattern", "load_design"]

# Loaded on first use, so that the server can set numpy's thread count before numpy loads.
_LAZY = {"load_design": ".problems", "Pattern": ".patterns"}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'arraydash' has no attribute {name!r}")
    return getattr(import_module(_LAZY[name], __name__), name)
