"""Exact cuts wherever the graph, or what an answer leaves of it, is a tree."""
