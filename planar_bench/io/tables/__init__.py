"""Rows and columns, whichever file holds them: splitting them, and finding the links among them."""
