"""Measured antenna patterns: reading them, choosing a cut, and smoothing it."""

from .pattern import Pattern
from .sphere import FieldSphere, Sphere

__all__ = ["FieldSphere", "Pattern", "Sphere"]
