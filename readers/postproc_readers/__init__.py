"""Readers: a result file in, `Results` out. One folder for each format or family of them."""
