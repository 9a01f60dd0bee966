"""Drawings to scale: the inputs, and the forces on the frame."""
