"""From Records to a Graph: nodes joined and located, options applied, and arcs paired."""
