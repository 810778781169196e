"""Figures. They are drawn without a window, so they need no backend."""
