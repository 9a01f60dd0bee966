"""Finds the walls and slabs of a model of shells."""
