"""The problem itself: the graph, what is removed from it, what is scored, and the scored answer."""
