"""Moved to `robustness`."""

from axisym.sunspots.robustness import scan_of_row as scan_of_row
