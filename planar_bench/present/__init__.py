"""An answer for people: words, data frames, written files, still pictures and the interactive page."""
