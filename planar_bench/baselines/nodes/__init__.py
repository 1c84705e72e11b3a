"""Attacks on nodes. Each puts the nodes in an order, and `baselines.attack` does the rest."""
