"""Finds the members of a plane mesh, and the members or panels of a box of solids."""
