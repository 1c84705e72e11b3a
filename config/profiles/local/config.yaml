# The defaults of `planar-bench reproduce`. Arguments on the command line override them.
cores: all
rerun-incomplete: true
scheduler: greedy
quiet: [host, reason]
