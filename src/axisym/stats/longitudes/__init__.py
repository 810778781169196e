"""Whether solar longitudes persist: the scans over rotating frames."""
