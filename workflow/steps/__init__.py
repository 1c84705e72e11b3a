"""The steps that join `generators` and `priors` to the experiments, which may not import them."""
