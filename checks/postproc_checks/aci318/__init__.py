"""ACI 318-19: one-way shear, and the shear of walls in their plane."""
