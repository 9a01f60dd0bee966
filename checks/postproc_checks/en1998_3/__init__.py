"""EN 1998-3:2005, Annex A: chord rotation and cyclic shear of rectangular beams and columns."""
