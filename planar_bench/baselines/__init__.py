"""Methods to compare with: simple attacks and graph partitioners."""
