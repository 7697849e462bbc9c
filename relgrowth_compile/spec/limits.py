"""The largest inputs that are accepted. Each lies far above real use; docs/limits.md lists them."""

PLAN_BYTES = 500_000
"""A plan, together with the files that it extends."""
BASES = 10
"""Files in one chain of `extends`, apart from the plan itself."""
NESTING = 20
VALUES = 10_000
"""Keys and values in a plan, counted with every alias expanded."""
PHASES = 200
SUBSYSTEMS = 200
NAME_LENGTH = 120
SMALLEST = 1e-6
LARGEST = 1e12
"""Bounds on any MTBF, test time or cost."""
EXPECTED_FAILURES = 1e7
"""Failures that a demonstration or a growth program may expect."""
FAILURES = 1_000_000
"""Failures that a fixed-length demonstration may allow, or have."""
SIZED_FAILURES = 10_000
"""Failures that a credited or a sequential demonstration may allow, and that credit may have."""
CALENDAR_YEARS = 100
ATTACHMENT_BYTES = 5_000_000
LOG_BYTES = 100_000_000
LOG_ROWS = 2_000_000
RUNS = 100_000_000
SIMULATED_MODES = 20_000
"""Expected failure modes in one simulated program."""
ERRORS_SHOWN = 100
