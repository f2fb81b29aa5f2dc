"""Measured antenna patterns: reading them, choosing a cut, and smoothing it."""

from .pattern import Pattern

__all__ = ["Pattern"]
