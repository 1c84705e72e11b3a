"""Each figure, drawn from result tables alone."""
