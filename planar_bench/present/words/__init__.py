"""An answer in words: the user's names for things, the sentences, and the summary."""
