"""Checks: pure formulas, and thin checks that apply them. One folder for each subject or code."""

from postproc_checks import former_names

former_names.install()
