"""Laboratory specimens, run through postproc as they were when they failed."""
