"""The command `python -m planar_bench.experiments.backends`. Its code is in `timing.backends`."""

from planar_bench.experiments.timing.backends import main

if __name__ == "__main__":
    main()
