"""Runs of the reproduction, whose tables depend on the seed and not on the machine."""
