"""Arrays in, numbers out. Depends on NumPy and SciPy alone."""
