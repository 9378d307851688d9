"""Results that come back as input: a matching to check, and published odds to draw from."""
