"""Names the walls and slabs that were found, of shells or of solids, and writes their tables."""
