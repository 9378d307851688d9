"""Results are described in `popmatch.reports`."""
