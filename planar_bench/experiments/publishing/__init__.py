"""From a run to the published tables and docs, and the check of one against the other."""
