"""The list of problems, in the order of the navigation bar."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from .errors import InputError, shown, suggest

if TYPE_CHECKING:
    from .results.problem import Problem

KEYS: tuple[str, ...] = (
    "shaped-beam",
    "time-modulated",
    "grid-filter",
    "mimo-emission",
    "reflector",
    "sidelobe-scrambling",
)


def module_name(key: str) -> str:
    """The name of a problem's package, and of its layout module."""
    return key.replace("-", "_")


def find(key: object) -> Problem:
    """The problem with this key. Only its own package is imported."""
    if not isinstance(key, str) or key not in KEYS:
        raise InputError(f"problem = {shown(key)} is unknown. {suggest(str(key), KEYS)}")
    return import_module(f"arraydash.{module_name(key)}.problem").PROBLEM


def every() -> list[Problem]:
    return [find(key) for key in KEYS]
