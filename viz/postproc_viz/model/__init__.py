"""The structure and its utilization as plain arrays, which every output draws from."""
