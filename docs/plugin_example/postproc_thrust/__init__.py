"""An example of a package that adds a check and a reader to postproc."""
