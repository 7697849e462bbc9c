"""The plan by the handbook: solved, tabulated, and then rated."""
