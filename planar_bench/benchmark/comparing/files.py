"""Writing all that `planar-bench compare` makes."""

from pathlib import Path

from planar_bench.benchmark.comparing import tables
from planar_bench.benchmark.comparing.comparison import Comparison
from planar_bench.benchmark.comparing.figures import profile_figure, quality_figure
from planar_bench.benchmark.runs import UNTIMED
from planar_bench.io.spreadsheet import write_csv
from planar_bench.present.plot import save_figure, styled
from planar_bench.storage import atomic_path, write_text

_TABLES = {"table.csv": tables.summary_rows, "pairs.csv": tables.pair_rows, "by_case.csv": tables.case_rows}


def write_comparison(comparison: Comparison, folder: Path) -> list[str]:
    """Write the tables and the figures into `folder`, and return their names."""
    for name, rows_of in _TABLES.items():
        rows = rows_of(comparison)
        with atomic_path(folder / name) as draft:
            write_csv(draft, list(rows[0]) if rows else ["method"], (list(row.values()) for row in rows))
    write_text(folder / "table.tex", tables.latex(comparison))
    contenders, run = comparison.contenders, comparison.reference.run
    ratios = {of.name: of.ratios.tolist() for of in contenders}
    seconds = {of.name: float(of.cpu_seconds.sum()) for of in contenders if of.run.machine != UNTIMED}
    given = [of.name for of in contenders if of.given] if not all(of.given for of in contenders) else []
    elsewhere = [of.name for of in contenders if of.run.machine != run.machine]
    words = comparison.best_words, run.measure, given
    with styled():
        figures = {
            "profile": profile_figure(ratios, *words),
            "quality": quality_figure(ratios, seconds, *words, elsewhere),
        }
    names = {f"{name}.{suffix}": figure for name, figure in figures.items() for suffix in ("pdf", "png")}
    for name, figure in names.items():
        save_figure(figure, folder / name)
    return ["table.tex", *_TABLES, *names]
