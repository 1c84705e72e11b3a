"""A writer for each format of answer."""
