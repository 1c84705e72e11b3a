"""The public name of `planar_bench.present.plot`: maps of answers, and curves."""

from planar_bench.present.plot import *  # noqa: F403
from planar_bench.present.plot import __all__ as __all__
