"""The instance: its agents, houses, lists and rules, and random instances."""
