"""Many runs over one structure: in parallel, each on its own, and then their envelope."""
