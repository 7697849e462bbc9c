"""Test results: a failure log analyzed on its own, and set against a plan."""
