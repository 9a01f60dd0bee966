"""Sequences of one-step files, in the formats that meshio reads."""
