"""Streams blocks of steps through the checks."""
