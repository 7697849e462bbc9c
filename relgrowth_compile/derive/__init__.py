"""A plan to a derived plan: goals, timeline, curves, risk matrix and findings."""
