"""Draw a group of figures, from result files to PDF and PNG."""

import json
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

from paper_figures.catalogue import FIGURES
from planar_bench.experiments.tables import TABLE_FORMAT, read_table
from planar_bench.present.plot import save_figure, styled
from planar_bench.storage import check_format


def draw_group(files: Sequence[Path], group: str, folder: str) -> None:
    """Save each figure of `group` in `folder`, if `files` has the results that the catalogue names for it."""
    results = {path.name: _read(path) for path in files}
    module = import_module(f"paper_figures.{group}")
    for name, needed in FIGURES[group].items():
        if not results.keys() >= set(needed):
            continue
        with styled():
            figure = getattr(module, name)(*(results[file] for file in needed))
            save_figure(figure, Path(folder) / f"{name}.png")
            figure.set_layout_engine("none")  # Laying out is most of the work, and once is enough.
            save_figure(figure, Path(folder) / f"{name}.pdf")


def _read(path: Path) -> Any:
    if path.suffix == ".csv":
        return read_table(path)
    document = json.loads(path.read_bytes())
    check_format(document.get("format"), TABLE_FORMAT, "results", path)
    return document
