"""Prestressed members and capacity design, after Inomata on the 1977 FIP recommendations."""
