"""Gives the callbacks the package ``layouts``, which a wheel holds inside ``arraydash.webapp``."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING or __package__ == "callbacks":
    import layouts
else:
    layouts = import_module("..layouts", __package__)

__all__ = ["layouts"]
