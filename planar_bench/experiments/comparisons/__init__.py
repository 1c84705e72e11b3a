"""The default solver beside other methods, its own ingredients, and proved bounds."""
