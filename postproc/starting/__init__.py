"""Getting started: what a result file holds, and a first case file for it."""
