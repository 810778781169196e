"""From a cycle's files to its first observations and their record."""
