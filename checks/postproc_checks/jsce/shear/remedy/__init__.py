"""The least shear bars, or the thickness, with which a failing row would pass."""
