"""The case file: what to read, what the structure is, and what to check."""
