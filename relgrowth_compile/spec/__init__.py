"""Text to a validated plan: source positions, diagnostics, versions and failure logs."""
