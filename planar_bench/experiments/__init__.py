"""Sweeps, timing and claim checks: graphs in, tidy tables out."""
