"""The command `python -m planar_bench.experiments.reading`. Its code is in `timing.reading`."""

from planar_bench.experiments.timing.reading import main

if __name__ == "__main__":
    main()
