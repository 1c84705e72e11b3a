"""Time `read_graph` beside a bare CSV-library read of the same edge list plus numbering its ids.

Run as `python -m planar_bench.experiments.reading`. The target is a ratio of 1.3 or less.
"""

import json
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click
import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from planar_bench.io import read_graph
from planar_bench.storage import write_text

READING_FORMAT = 1
TARGET_RATIO = 1.3
# For each kind of file: its name, its header, and a row.
KINDS = {
    "numbers": ("numbers.edges", "", "{} {}\n"),
    "names": ("names.csv", "source,target\n", "n{},n{}\n"),
}


def write_grid(path: Path, edges: int, header: str, row: str) -> None:
    """Write `edges` links of a square grid, with node numbers and rows both shuffled."""
    rng = np.random.default_rng(0)
    side = int(np.sqrt(edges / 2)) + 2
    grid = rng.permutation(side * side).reshape(side, side)
    pairs = np.vstack([np.column_stack([lines[:-1].ravel(), lines[1:].ravel()]) for lines in (grid, grid.T)])
    path.write_text(header + "".join(row.format(u, v) for u, v in rng.permutation(pairs)[:edges].tolist()))


def with_pandas(path: Path) -> int:
    """Return the number of nodes. Like `with_arrow`, it lets the library read numbers as numbers."""
    frame = pd.read_csv(path) if path.suffix == ".csv" else pd.read_csv(path, sep=" ", header=None)
    return len(pd.factorize(pd.concat([frame.iloc[:, 0], frame.iloc[:, 1]]))[1])


def with_arrow(path: Path) -> int:
    plain = path.suffix != ".csv"
    table = csv.read_csv(
        path, csv.ReadOptions(autogenerate_column_names=plain), csv.ParseOptions(delimiter=" " if plain else ",")
    )
    both = pa.chunked_array([*table.column(0).chunks, *table.column(1).chunks])
    return len(both.dictionary_encode().chunks[-1].dictionary)


def measure(path: Path, repeats: int) -> dict[str, float]:
    """The best of `repeats` interleaved times of each reader, and our ratio to each of the others."""
    readers: dict[str, Callable[[Path], int]] = {
        "planar_bench": lambda path: read_graph(path).n,
        "pandas": with_pandas,
        "pyarrow": with_arrow,
    }
    if len({read(path) for read in readers.values()}) != 1:
        raise AssertionError(f"the readers disagree on the number of nodes in {path.name}")
    best = dict.fromkeys(readers, float("inf"))
    for _ in range(repeats):
        for name, read in readers.items():
            started = time.perf_counter()
            read(path)
            best[name] = min(best[name], time.perf_counter() - started)
    ratios = {f"ratio_to_{name}": best["planar_bench"] / best[name] for name in ("pandas", "pyarrow")}
    return {**{f"{name}_seconds": seconds for name, seconds in best.items()}, **ratios}


@click.command(help=__doc__)
@click.option("--edges", type=click.IntRange(10), default=1_000_000, show_default=True)
@click.option("--repeats", type=click.IntRange(1), default=5, show_default=True)
@click.option("--out", metavar="FILE", help="Also store the figures as JSON.")
def main(edges: int, repeats: int, out: str | None) -> None:
    rows: list[dict[str, Any]] = []
    with tempfile.TemporaryDirectory() as folder:
        for kind, (name, header, row) in KINDS.items():
            write_grid(Path(folder, name), edges, header, row)
            rows.append({"ids": kind, "edges": edges, **measure(Path(folder, name), repeats)})
    click.echo(pd.DataFrame(rows).to_string(index=False, float_format="{:.3f}".format))
    worst = max(value for row in rows for name, value in row.items() if name.startswith("ratio"))
    click.echo(f"Worst ratio {worst:.2f}; the target is {TARGET_RATIO:g} or less.")
    if out is not None:
        write_text(out, json.dumps({"format": READING_FORMAT, "rows": rows}, indent=1) + "\n")
