"""Compressive-edge strain (6.2.3, 6.3.1)."""
