"""`planar-bench compare`."""

from pathlib import Path

import click

from planar_bench.cli.flags import json_flag
from planar_bench.cli.terminal import show, show_json, writing


@click.command()
@click.argument("runs", nargs=-1, required=True, type=Path)
@click.option("--out", type=Path, required=True, metavar="DIR", help="Where the tables and figures go.")
@click.option(
    "--only", multiple=True, metavar="TEXT", help="Only the cases with this in their name, or of this family."
)
@click.option("--against", metavar="NAME", help="The run to count wins and losses against.  [default: your best]")
@click.option("--stored/--no-stored", default=True, help="Whether to add the leaderboard's runs.  [default: stored]")
@json_flag
def compare(
    runs: tuple[Path, ...], out: Path, only: tuple[str, ...], against: str | None, stored: bool, as_json: bool
) -> None:
    """Set runs beside each other and the stored ones, in tables and figures for a paper.

    RUNS are files or folders that `bench --out` wrote. The result is a table as CSV and LaTeX, with intervals and
    paired tests, a performance profile, and a plot of quality against CPU time.
    """
    from textwrap import fill

    from planar_bench.benchmark.comparing import tables
    from planar_bench.benchmark.comparing.comparison import compare_runs, read_runs
    from planar_bench.benchmark.comparing.files import write_comparison
    from planar_bench.present.words.text import printable, tabulated

    with writing():
        comparison = compare_runs(read_runs(runs), only, against, stored)
        names = write_comparison(comparison, out)
    click.echo(f"Wrote {', '.join(names)} in {out}", err=True)
    rows = tables.summary_rows(comparison)
    if as_json:
        show_json({"table": rows, "pairs": tables.pair_rows(comparison), "cite": comparison.citation, "files": names})
    else:
        table = tabulated([tables.heading(), *map(tables.cells, rows)], "<>>>>>>")
        show(f"{table}\n\n{fill(printable(tables.caption(comparison)), 110, break_on_hyphens=False)}")
