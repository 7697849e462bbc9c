"""A page as a Word document, converted from the same tree as the PDF."""
