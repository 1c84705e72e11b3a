"""Choosing the reader for an object."""

from typing import Any

from planar_bench.errors import InputError
from planar_bench.io.objects.frames import Held, as_frame, is_instance, reading
from planar_bench.io.objects.graphs import GRAPHS
from planar_bench.io.objects.tables import frame_records, row_records
from planar_bench.io.options import ReadOptions
from planar_bench.io.records import Records
from planar_bench.io.tables.typed import sparse_records


def object_records(given: Any, options: ReadOptions) -> Records:
    """The records of anything that `as_graph` accepts, other than a path."""
    kind, source = type(given).__name__, Held(options)
    read = next((read for name, read in GRAPHS.items() if is_instance(given, name)), None)
    if options.format not in ((None,) if read else (None, "matrix", "edgelist")):
        raise InputError("format applies to files. For an array or frame, only 'matrix' and 'edgelist' do.")
    with reading(f"a network from this {kind}"):
        if read or hasattr(given, "tocoo"):
            options.refuse_unused((), kind)
            return (read or sparse_records)(given)
        frame = as_frame(given)
        options.refuse_unused(("source", "snap") if frame and frame.shapes else ("source",), kind)
        return row_records(given, source) if frame is None else frame_records(frame, source)
