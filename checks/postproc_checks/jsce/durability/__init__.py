"""Durability (6.5): carbonation, chloride, cracking by corrosion, and freeze-thaw."""
