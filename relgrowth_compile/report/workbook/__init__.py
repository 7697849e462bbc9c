"""A derived plan as a workbook, with live formulas for an auditor."""
