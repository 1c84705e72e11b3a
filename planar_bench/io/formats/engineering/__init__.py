"""Models of roads, power grids and water systems."""
