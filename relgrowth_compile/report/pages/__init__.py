"""A result to a Page: the one HTML tree, and so the one wording, that the HTML, the PDF and the DOCX are made from."""
