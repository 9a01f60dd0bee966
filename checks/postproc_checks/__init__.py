"""Checks: pure formulas, and thin checks that apply them. One folder for each source."""
