"""`python -m planar_bench.cli`."""

from planar_bench.cli import main

main(prog_name="planar-bench")
