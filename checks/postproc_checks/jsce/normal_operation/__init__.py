"""Bending, shear and shear cracks under the normal loads (Table 6.1-3, 6.5.2)."""
