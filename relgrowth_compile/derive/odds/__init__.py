"""A plan's real odds, and how to mend it. `check` and `compile` do not pay for any of this."""
