"""Settles from a record's own data the signs that no real file of its format has confirmed."""
