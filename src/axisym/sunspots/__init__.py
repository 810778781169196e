"""From catalogue files to first observations and their analyses."""
