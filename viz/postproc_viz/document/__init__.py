"""A report arranged for reading, as the page, the workbook and checks.csv lay it out."""
