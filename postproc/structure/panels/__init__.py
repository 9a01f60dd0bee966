"""Walls and slabs of shells or solids."""
