"""Bending and axial force, by section forces (6.1.3)."""
