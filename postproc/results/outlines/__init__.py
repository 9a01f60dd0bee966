"""The outline of a section, from the centres and areas of its fibres. No file holds more."""
