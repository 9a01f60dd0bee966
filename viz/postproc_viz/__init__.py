"""Outputs: a report in, a picture or a table out."""
