"""Telling which format a file is in, from what it holds."""
