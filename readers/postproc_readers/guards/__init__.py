"""What every reader refuses, and how it opens a file safely."""
