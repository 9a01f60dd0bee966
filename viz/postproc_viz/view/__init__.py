"""The 3D view that pyvista draws: the window, pictures and movies."""
