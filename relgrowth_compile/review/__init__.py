"""Two plans to a Change: what differs, what follows from it, and why. Plans may come from git."""
