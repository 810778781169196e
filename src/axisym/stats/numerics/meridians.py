"""Longitudes in degrees. This module loads no NumPy, which reading a catalogue does without."""

from typing import Any

LIMB = 100  # degrees from the central meridian, with room for rounding and tall features


def signed(degrees: Any) -> Any:
    """The same angle, or array of angles, between -180° and 180°."""
    return (degrees + 180) % 360 - 180
