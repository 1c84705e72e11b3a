"""Graphs as nested documents."""
