"""An entrant's run over a suite, stored after every case so that it can go on after an interruption."""

import hashlib
import math
import os
import platform
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

from planar_bench.benchmark.records import edition, recount
from planar_bench.benchmark.running.attempts import OK
from planar_bench.benchmark.running.entrants import Entrant
from planar_bench.benchmark.running.runner import Outcome, Task, run_tasks
from planar_bench.benchmark.stored import read_json, with_value, write_json
from planar_bench.benchmark.suites import Case, Suite
from planar_bench.errors import InputError
from planar_bench.problem.objectives import LCC

# The machine of a run that is stored for its answers alone. Its times are all 0.
UNTIMED = "not timed"


@dataclass(frozen=True)
class Row:
    """One case at one seed. Unless `status` is "ok", `removed` is empty and `value` is that of a failure."""

    case: str
    seed: int
    status: str
    reason: str
    value: int
    seconds: float
    cpu_seconds: float
    removed: str = field(repr=False)

    # The name from when every case had a budget.
    lcc = property(lambda self: self.value)

    def recounted(self, case: Case) -> int:
        """What `value` ought to be."""
        if self.status != OK:
            return case.question.failed_value(case.graph)
        return recount(case, case.question.unpack(self.removed), "of a stored run")


@dataclass(frozen=True)
class Run:
    """The rows of one entrant, and the conditions that they hold under.

    Attributes
    ----------
    threads, jobs : the threads that each case was given, and how many cases ran side by side
    params : the entrant's parameters
    measure, maximised : what the rows' values are, and whether larger ones are better
    records_version, records_checksum : the state of the suite's records when the run was made, if it has records
    """

    entrant: str
    suite: str
    checksum: str
    release: str
    machine: str
    threads: int
    jobs: int
    time_limit: float
    rows: list[Row] = field(repr=False)
    params: Mapping[str, Any] = field(default_factory=dict)
    measure: str = LCC.words.short
    maximised: bool = False
    records_version: int | None = None
    records_checksum: str | None = None

    def save(self, path: Path) -> None:
        stored = asdict(self)
        rows = stored.pop("rows")
        write_json(path, {**stored, "rows": rows})

    @classmethod
    def load(cls, path: Path) -> "Run":
        stored = read_json(path, "run")
        try:
            return cls(**{**stored, "rows": [Row(**with_value(row)) for row in stored["rows"]]})
        except (KeyError, TypeError, AttributeError) as error:
            raise InputError("this is not an intact run of the benchmark. Restore or delete it.", path) from error

    def covering(self, names: set[str]) -> "Run | None":
        """The run cut down to the cases of these `names`, if it has them all."""
        rows = [row for row in self.rows if row.case in names]
        return replace(self, rows=rows) if {row.case for row in rows} == names else None

    def untimed(self) -> "Run":
        rows = [replace(row, seconds=0.0, cpu_seconds=0.0) for row in self.rows]
        return replace(self, machine=UNTIMED, rows=rows)


def run_suite(
    entrant: Entrant,
    suite: Suite,
    seeds: int = 1,
    time_limit: float | None = None,
    jobs: int = 1,
    folder: Path | None = None,
    progress: Callable[[Row | None, int, int], None] | None = None,
    first_seed: int = 0,
) -> Run:
    """Run `entrant` on every case, at `seeds` seeds from `first_seed` up.

    Parameters
    ----------
    time_limit : seconds for each case, in place of the suite's
    jobs : cases to run side by side
    folder : where the run is stored. Rows already there, from the same entrant and conditions, are not run again.
    progress : called with the newest row, the number done and the number in all; at the start, with no row
    """
    if min(seeds, jobs) < 1:
        raise InputError("seeds and jobs must be 1 or more.")
    for case in suite:
        entrant.on(case)  # What cannot work is refused before anything is run or downloaded.
    run = _empty_run(entrant, suite, time_limit, jobs)
    if not suite.own:
        records = edition(suite)
        run = replace(run, records_version=records.version, records_checksum=records.checksum)
    path = None if folder is None else folder / run_file(entrant, suite, time_limit, jobs)
    rows = {(row.case, row.seed): row for row in _recounted_rows(path, suite)} if path and path.exists() else {}
    wanted = {
        (case.name, seed): Task(entrant, case, seed) for seed in range(first_seed, first_seed + seeds) for case in suite
    }
    tasks = [task for key, task in wanted.items() if key not in rows]
    links = {task.case: task.case.graph.m for task in tasks}  # A missing or damaged graph shows now, and not midway.
    if jobs > 1:
        tasks.sort(key=lambda task: -links[task.case])  # The long ones first, so that none runs alone at the end.

    def save() -> None:
        if path is not None:
            replace(run, rows=list(rows.values())).save(path)

    save()
    report, done = progress or (lambda *_: None), len(wanted) - len(tasks)
    report(None, done, len(wanted))
    try:
        for count, outcome in enumerate(run_tasks(tasks, run.time_limit, jobs), start=done + 1):
            row = _row(outcome)
            rows[row.case, row.seed] = row
            save()
            report(row, count, len(wanted))
    finally:
        if path is not None and not rows:
            path.unlink(missing_ok=True)
    return replace(run, rows=[rows[key] for key in wanted])


def run_file(entrant: Entrant, suite: Suite, time_limit: float | None, jobs: int) -> str:
    """The name of a run's file. It changes with the entrant's source and the conditions, so no two runs mix."""
    conditions = asdict(_empty_run(entrant, suite, time_limit, jobs))
    digest = hashlib.sha256(repr((entrant.fingerprint(), conditions)).encode()).hexdigest()
    is_line = bool(entrant.command) and "{" in entrant.label
    name = Path(entrant.command[0]).name if is_line else re.sub(r"^\S*/", "", entrant.label)
    return f"{suite.name}-{re.sub(r'[^A-Za-z0-9-]+', '_', name)[:40].strip('_')}-{digest[:10]}.json"


def stored_runs(suite: Suite) -> list[Run]:
    """The shipped runs that cover every case of `suite`, cut down to those cases."""
    paths = [] if suite.own else suite.data.glob("runs/*/*.json")
    names = {case.name for case in suite}
    runs = (Run.load(path) for path in sorted(paths, key=lambda path: (path.parent.name == suite.name, path)))
    return list({run.entrant: part for run in runs if (part := run.covering(names))}.values())


def runs_in(folder: Path, skip_damaged: bool = False) -> dict[Path, Run]:
    """The runs that `run_suite` has stored in `folder`. Other JSON files are passed over."""
    runs = {}
    for path in filter(_is_run, sorted(folder.glob("[!.]*.json"))):
        with suppress(*[InputError] * skip_damaged):
            runs[path] = Run.load(path)
    return runs


def _is_run(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        return re.match(rb'\{\s*"format": \d+,\s*"entrant":', file.read(100)) is not None
    return False


def this_machine() -> str:
    """The hardware, with nothing that names the host or its user."""
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"^model name\s*:\s*(.+)", cpuinfo.read_text() if cpuinfo.exists() else "", re.MULTILINE)
    processor = model[1] if model else platform.processor() or platform.machine()
    return f"{processor}, {os.cpu_count()} cores, {platform.system()}"


def _empty_run(entrant: Entrant, suite: Suite, time_limit: float | None, jobs: int) -> Run:
    limit = float(suite.time_limit if time_limit is None else time_limit)
    if not 0 < limit < math.inf:
        raise InputError(f"time limit is {time_limit!r}. Give a positive number of seconds.")
    conditions = version("planar-bench"), this_machine(), entrant.threads, jobs, limit
    measured = suite.measure, any(case.question.maximised for case in suite)
    return Run(entrant.label, suite.name, suite.checksum, *conditions, [], dict(entrant.params), *measured)


def _row(outcome: Outcome) -> Row:
    case, times = outcome.task.case, (round(outcome.seconds, 4), round(outcome.cpu_seconds, 4))
    removed = case.question.pack(outcome.indices)
    return Row(case.name, outcome.task.seed, outcome.status, outcome.reason, outcome.value, *times, removed)


def _recounted_rows(path: Path, suite: Suite) -> list[Row]:
    """The rows of cases that are left out this time stay as they are."""
    cases = {case.name: case for case in suite}
    return [
        replace(row, value=row.recounted(cases[row.case])) if row.case in cases else row for row in Run.load(path).rows
    ]
