"""`planar-bench bench`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from planar_bench.cli import INTERRUPTED
from planar_bench.cli.flags import json_flag
from planar_bench.cli.terminal import Report, show, show_json, waiting, writing
from planar_bench.errors import InputError
from planar_bench.methods import METHOD_NAMES
from planar_bench.options import REMOVABLE, default_threads

if TYPE_CHECKING:
    from planar_bench.benchmark import Entrant, Run, Standing, Suite

# Where an answer that beats a record goes, if no folder is given.
RECORDS = Path("planar-bench-records")
COUNT = click.IntRange(1)


@click.command()
@click.option(
    "--suite", "name", metavar="NAME", help="smoke, standard or large for links, or nodes.  [default: standard]"
)
@click.option("--remove", type=click.Choice(REMOVABLE), help="What to remove. For nodes, the suite is nodes.")
@click.option(
    "--method",
    metavar="NAME",
    help=f"{', '.join(METHOD_NAMES)}, refined-fast, refined-thorough, or your FILE.py:FUNCTION.",
)
@click.option("--command", metavar="LINE", help="In place of a method: 'PROGRAM {graph} {budget} {seed} {out}'.")
@click.option("--seeds", type=COUNT, default=1, metavar="N", help="Run each case with the seeds 0 to N - 1.")
@click.option("--time-limit", type=float, metavar="SECONDS", help="For each case.  [default: the suite's]")
@click.option("--jobs", type=COUNT, default=1, metavar="N", help="Cases to run side by side.")
@click.option("--threads", type=COUNT, metavar="N", help="CPU threads for each case.  [default: cores / jobs]")
@click.option("--out", type=Path, metavar="DIR", help="Keep the run, its performance profile and new records here.")
@click.option(
    "--export", type=Path, metavar="DIR", help="Run nothing: write the cases and best answers as plain files."
)
@json_flag
def bench(
    name: str | None,
    remove: str | None,
    method: str | None,
    command: str | None,
    seeds: int,
    time_limit: float | None,
    jobs: int,
    threads: int | None,
    out: Path | None,
    export: Path | None,
    as_json: bool,
) -> None:
    """Score a method or a program on a frozen suite, against the best known answers.

    {graph} has `u v` on each line, numbered from 0, then the cost where links have one. {weights} has each node's
    weight, one a line, and {costs} each link's or node's cost. The program writes the pairs, or the nodes, that it
    removes to {out}, one a line. After Ctrl-C, the same command goes on.
    """
    if [method, command, export].count(None) != 2:
        raise click.UsageError("give one of --method, --command and --export.")
    from planar_bench.benchmark import Entrant, load_suite, plain_files, standing
    from planar_bench.benchmark.scores import leaderboard
    from planar_bench.cli.scorecard import describe_standing

    suite = load_suite(name or ("nodes" if remove == "nodes" else "standard"))
    if remove not in (None, suite.remove):
        raise InputError(f"suite {suite.name} removes {suite.remove}, not {remove}. Leave out --suite or --remove.")
    if export is not None:
        plain_files.export(suite, export)
        click.echo(f"Wrote {len(suite)} cases, which {export / 'cases.csv'} lists.", err=True)
        if as_json:
            show_json({"suite": suite.name, "version": suite.version, "export": str(export)})
        return
    threads = threads or max(1, default_threads() // jobs)
    entrant = Entrant.of_command(str(command), threads) if method is None else Entrant.of_method(method, threads)
    try:
        with waiting() as report:
            run = _run(entrant, suite, seeds, time_limit, jobs, out, report)
    except KeyboardInterrupt:
        click.echo("Interrupted. The same command goes on from here.", err=True)
        click.get_current_context().exit(INTERRUPTED)
    own, others = standing(run, suite), leaderboard(suite)
    try:
        with writing():
            _save_records(own, RECORDS if out is None else out / "records")
            if out is not None:
                _draw(own, others, out / "profile.png")
    finally:
        if as_json:
            show_json({**own.to_dict(others), "version": suite.version})
        else:
            show(describe_standing(own, others, suite))


def _run(
    entrant: "Entrant", suite: "Suite", seeds: int, limit: float | None, jobs: int, out: Path | None, report: Report
) -> "Run":
    """Without `out`, the rows are kept in the cache, and only until the run is whole."""
    from planar_bench.benchmark.runs import Row, run_file, run_suite
    from planar_bench.cache import cache_folder

    folder = out or cache_folder("bench")
    path = folder and folder / run_file(entrant, suite, limit, jobs)

    def progress(row: Row | None, done: int, total: int) -> None:
        if row is None and done:
            click.echo(f"Resuming: {done} of {total} cases are in {path}. Delete it to start afresh.", err=True)
        report(f"{done} of {total} cases", done / total)

    run = run_suite(entrant, suite, seeds, limit, jobs, folder, progress)
    if out is not None:
        click.echo(f"Wrote {path}", err=True)
    elif path is not None:
        path.unlink(missing_ok=True)
    return run


def _save_records(own: "Standing", folder: Path) -> None:
    from planar_bench.benchmark.plain_files import removal_list
    from planar_bench.benchmark.records import recount
    from planar_bench.benchmark.stored import unpack
    from planar_bench.io.removals import matched
    from planar_bench.storage import write_text

    for case, row, record in own.new_records:
        path = folder / f"{case.name}.removed"
        # An earlier run may have left a better one.
        if not path.exists() or row.lcc < recount(case, matched(case.graph, path), str(path)):
            write_text(path, removal_list(case.graph, unpack(row.removed)))
        click.echo(f"New record on {case.name}: {row.lcc}, below {record.lcc}. It is saved in {path}", err=True)


def _draw(own: "Standing", others: Sequence["Standing"], path: Path) -> None:
    from planar_bench.benchmark.profile import profile_figure
    from planar_bench.present.plot import save_figure, styled

    entries = {"this run": own, **{other.run.entrant: other for other in others}}
    with styled():
        save_figure(profile_figure({name: [mark.ratio for mark in of.marks] for name, of in entries.items()}), path)
    click.echo(f"Wrote {path}", err=True)
