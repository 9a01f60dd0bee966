"""Outputs: a report in; a view, a document or a stored file out."""
