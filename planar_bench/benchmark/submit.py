"""Adding answers to the best known ones: `python -m planar_bench.benchmark.submit FILE... --by TEXT`."""

import re
from dataclasses import replace
from pathlib import Path

import click

from planar_bench.benchmark.records import best_known, improve, raise_versions, recount
from planar_bench.benchmark.running.attempts import OK
from planar_bench.benchmark.runs import Run
from planar_bench.benchmark.stored import DATA
from planar_bench.benchmark.suites import Suite, load_suite, suite_names
from planar_bench.errors import InputError, PlanarBenchError


def submit_answer(path: Path, finder: str, data: Path = DATA) -> str:
    """Recount the answer in CASE.removed, keep it if it beats the record, and say what happened."""
    cases = {case.name: case for name in suite_names(data) for case in load_suite(name, data)}
    if (case := cases.get(path.stem)) is None:
        raise InputError("no case has this name. Call the file CASE.removed, as `bench --export` does.", path)
    indices, before = case.question.read(case.graph, path), best_known(case, data).value
    verdict = "beats" if improve(case, indices, finder, data) else "does not beat"
    found = f"its {case.question.measure} of {recount(case, indices, finder)}"
    return f"{case.name}: {found} {verdict} the record of {before}."


def submit_run(run: Run, suite: Suite) -> int:
    """Store a whole run for the leaderboard, keep its answers that beat a record, and return how many did."""
    cases, seeds = {case.name: case for case in suite}, {row.seed for row in run.rows}
    wanted = sorted((name, seed) for name in cases for seed in seeds)
    if run.checksum != suite.checksum or not seeds or sorted((row.case, row.seed) for row in run.rows) != wanted:
        raise InputError(f"the run of {run.entrant} is not a whole one of suite {suite.name}. Finish it first.")
    for row in run.rows:
        if (value := row.recounted(cases[row.case])) != row.value:
            raise InputError(f"the run of {run.entrant} claims {row.value} on {row.case}, but its answer has {value}.")
    fallen = 0
    for row in (row for row in run.rows if row.status == OK):
        case = cases[row.case]
        fallen += improve(case, case.question.unpack(row.removed), f"{run.entrant}, seed {row.seed}", suite.data)
    name = "".join(letter if letter.isalnum() or letter == "-" else "_" for letter in run.entrant)
    run.save(suite.data / "runs" / suite.name / f"{name}.json")
    return fallen


@click.command()
@click.argument("files", nargs=-1, required=True, type=Path)
@click.option("--by", metavar="TEXT", help="The method's name, as the records should credit it.  [default: a run's]")
@click.option("--untimed", is_flag=True, help="Store runs without their times, as from a machine that was busy.")
def main(files: tuple[Path, ...], by: str | None, untimed: bool) -> None:
    """Recount FILES, which are answers (.removed) or whole runs (.json) that `bench` saved, and store them.

    Where a best value changes, the records of its suites get their next version.
    """
    try:
        for path in files:
            if path.suffix == ".json":
                run = Run.load(path)
                run = replace(run.untimed() if untimed else run, entrant=_checked(by or run.entrant))
                fallen = submit_run(run, load_suite(run.suite))
                click.echo(f"Stored the run of {run.entrant} on {run.suite}. Records that fell: {fallen}.")
            else:
                click.echo(submit_answer(path, _checked(by or "")))
    except PlanarBenchError as error:
        raise click.ClickException(str(error)) from error
    finally:
        raise_versions()


def _checked(name: str) -> str:
    """The name goes into Markdown pages and CSV cells, where other characters could pass for markup or a formula."""
    if not re.fullmatch(r"[^\W_][\w .,:()+/-]{0,59}", name):
        raise click.UsageError(
            "--by takes up to 60 letters, digits, spaces and .,:()+/-_, with a letter or digit first."
        )
    return name


if __name__ == "__main__":
    main()
