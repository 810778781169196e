"""A user's own catalogue: any table of times and positions."""
