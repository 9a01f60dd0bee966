"""Speed, and agreement with laboratory tests."""
