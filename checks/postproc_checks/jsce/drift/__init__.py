"""Drift angle (6.3.2)."""
