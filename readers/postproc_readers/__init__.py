"""Readers: a result file in, `Results` out. One module for each format."""
