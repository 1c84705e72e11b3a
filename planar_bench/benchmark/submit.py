"""Adding answers to the best known ones: `python -m planar_bench.benchmark.submit FILE... --by TEXT`."""

import re
from dataclasses import replace
from pathlib import Path

import click

from planar_bench.benchmark.records import best_known, improve, recount
from planar_bench.benchmark.runs import Run
from planar_bench.benchmark.stored import DATA, unpack
from planar_bench.benchmark.suites import Suite, load_suite, suite_names
from planar_bench.errors import InputError, PlanarBenchError
from planar_bench.io.removals import matched


def submit_answer(path: Path, finder: str, data: Path = DATA) -> str:
    """Recount the removal in CASE.removed, keep it if it beats the record, and say what happened."""
    cases = {case.name: case for name in suite_names(data) for case in load_suite(name, data)}
    if (case := cases.get(path.stem)) is None:
        raise InputError("no case has this name. Call the file INSTANCE-bBUDGET.removed.", path)
    edges, before = matched(case.graph, path), best_known(case, data).lcc
    verdict = "beats" if improve(case, edges, finder, data) else "does not beat"
    return f"{case.name}: an LCC of {recount(case, edges, finder)} {verdict} the record of {before}."


def submit_run(run: Run, suite: Suite) -> int:
    """Store a whole run for the leaderboard, keep its answers that beat a record, and return how many did."""
    cases, seeds = {case.name: case for case in suite}, {row.seed for row in run.rows}
    wanted = sorted((name, seed) for name in cases for seed in seeds)
    if run.checksum != suite.checksum or not seeds or sorted((row.case, row.seed) for row in run.rows) != wanted:
        raise InputError(f"the run of {run.entrant} is not a whole one of suite {suite.name}. Finish it first.")
    for row in run.rows:
        if (lcc := recount(cases[row.case], unpack(row.removed), run.entrant)) != row.lcc:
            raise InputError(f"the run of {run.entrant} claims {row.lcc} on {row.case}, but its answer leaves {lcc}.")
    fallen = sum(
        improve(cases[row.case], unpack(row.removed), f"{run.entrant}, seed {row.seed}", suite.data) for row in run.rows
    )
    name = "".join(letter if letter.isalnum() or letter == "-" else "_" for letter in run.entrant)
    run.save(suite.data / "runs" / suite.name / f"{name}.json")
    return fallen


@click.command()
@click.argument("files", nargs=-1, required=True, type=Path)
@click.option("--by", required=True, metavar="TEXT", help="The method's name, as the records should credit it.")
def main(files: tuple[Path, ...], by: str) -> None:
    """Recount FILES, which are answers (.removed) or whole runs (.json) that `bench` saved, and store them."""
    # The name goes into Markdown pages and CSV cells, where other characters could be taken for markup or a formula.
    if not re.fullmatch(r"[^\W_][\w .,:()+/-]{0,59}", by):
        raise click.UsageError(
            "--by takes up to 60 letters, digits, spaces and .,:()+/-_, with a letter or digit first."
        )
    try:
        for path in files:
            if path.suffix == ".json":
                run = replace(Run.load(path), entrant=by)
                click.echo(f"Stored the run of {by}. Records that fell: {submit_run(run, load_suite(run.suite))}.")
            else:
                click.echo(submit_answer(path, by))
    except PlanarBenchError as error:
        raise click.ClickException(str(error)) from error


if __name__ == "__main__":
    main()
