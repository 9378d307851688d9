"""The ground, which knows nothing of matchings: errors, limits, progress, seeds and processes."""
