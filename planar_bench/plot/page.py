"""The public name of `planar_bench.present.page`: the interactive page."""

from planar_bench.present.page import *  # noqa: F403
from planar_bench.present.page import __all__ as __all__
