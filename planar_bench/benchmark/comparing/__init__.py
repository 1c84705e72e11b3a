"""Runs beside each other: the statistics, tables and figures that a paper needs."""
