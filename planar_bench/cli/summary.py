"""The commands' way to the summary and to laying out text, both of which Python callers share."""

from planar_bench.present.words.summary import describe_result
from planar_bench.present.words.text import SHOWN, aligned, block, counted, printable

__all__ = ["SHOWN", "aligned", "block", "counted", "describe_result", "printable"]
