"""The claims of the paper, and how tables become verdicts on them."""
