"""Honest OpenSees frames, each spoiled in one way, and what the cross-examinations make of them."""
