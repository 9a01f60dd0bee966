"""What VTK's formats share: each step is a list of pieces, which are joined into one mesh."""
