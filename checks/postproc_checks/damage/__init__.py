"""Seismic damage of corroding members, after Liu, Isobe and Yoshikawa."""
