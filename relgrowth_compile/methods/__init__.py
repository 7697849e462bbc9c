"""Pure numerics, one module for each published method. Nothing here knows a plan, a file or any wording.

Names used throughout:

- `length`, `time`: test time, in any one unit, or trials.
- `mtbf`: mean time between failures, in the same unit.
- `b_intensity`: λB, the initial failure intensity of the modes that will be fixed.
- `confidence`, `probability`: fractions between 0 and 1.
"""
