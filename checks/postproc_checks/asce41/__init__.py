"""ASCE 41-17: shear and plastic rotation of rectangular columns without splices."""
