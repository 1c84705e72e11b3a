"""The arguments and the exact search for nodes."""
