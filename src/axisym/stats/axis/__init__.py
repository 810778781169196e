"""Estimating the axis of symmetry, with its error."""
