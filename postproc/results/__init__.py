"""What a solver computed: the mesh, the clock and fields read on demand."""
