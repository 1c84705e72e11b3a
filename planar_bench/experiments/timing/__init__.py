"""Measurements of time and memory. They depend on the machine, and must run alone."""
