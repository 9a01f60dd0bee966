"""Puts what a solver wrote in order: its files by step, and its numbers by row."""
