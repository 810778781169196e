"""Moved to `across_cycles`."""

from axisym.sunspots.across_cycles import window_tables as window_tables
