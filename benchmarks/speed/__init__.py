"""Times postproc beside the script that a user would write, and beside a bare read."""
