"""Which runs are compared, on which cases, and against what."""

import logging
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from pathlib import Path
from statistics import fmean, geometric_mean
from typing import NamedTuple

import numpy as np

from planar_bench.benchmark.comparing.statistics import Duel, Floats, duel, holm
from planar_bench.benchmark.questions import ratio
from planar_bench.benchmark.records import best_known
from planar_bench.benchmark.running.attempts import OK
from planar_bench.benchmark.runs import Row, Run, runs_in, stored_runs
from planar_bench.benchmark.scores import citation, own_citation
from planar_bench.benchmark.stored import DATA
from planar_bench.benchmark.suites import Suite, load_suite, suite_names
from planar_bench.errors import InputError

log = logging.getLogger(__name__)


class Contender(NamedTuple):
    """A run on the cases of a comparison. Each array has a number for each case, which is the mean over its seeds.

    Attributes
    ----------
    given : whether the user named it. The others are the stored runs.
    ratios : how many times worse than the best its answers are, as a geometric mean
    """

    name: str
    run: Run
    given: bool
    values: Floats
    ratios: Floats
    seconds: Floats
    cpu_seconds: Floats

    @property
    def logs(self) -> Floats:
        return np.log(self.ratios)

    @property
    def failed(self) -> int:
        return sum(row.status != OK for row in self.run.rows)

    @property
    def seeds(self) -> int:
        """The fewest that any case has."""
        return min(Counter(row.case for row in self.run.rows).values())


class Pair(NamedTuple):
    """`duel` is from the side of `first`. `corrected` is its p-value, corrected for all pairs of the comparison."""

    first: Contender
    second: Contender
    duel: Duel
    corrected: float


@dataclass(frozen=True, eq=False)
class Comparison:
    """Runs on the same cases, the best first.

    Attributes
    ----------
    best, best_words : the value that each case is scored against, and what that is
    reference : the run that the table sets against each of the others
    """

    best: Mapping[str, int]
    best_words: str
    contenders: Sequence[Contender]
    reference: Contender
    citation: str

    @cached_property
    def pairs(self) -> list[Pair]:
        """Each given run, and the reference, against every other run."""
        ordered = sorted(self.contenders, key=lambda of: (of is not self.reference, not of.given))
        chosen = [(one, other) for one, other in combinations(ordered, 2) if one.given or one is self.reference]
        duels = [duel(one.logs, other.logs) for one, other in chosen]
        corrected = holm([result.p for result in duels]).tolist()
        return [Pair(*pair, result, p) for pair, result, p in zip(chosen, duels, corrected, strict=True)]


def read_runs(paths: Sequence[Path]) -> dict[str, Run]:
    """The runs in files and folders, by name. Where runs share a name, the end of each file's name is added."""
    runs: dict[Path, Run] = {}
    for path in paths:
        if not (found := runs_in(path) if path.is_dir() else {path: Run.load(path)}):
            raise InputError("no runs in this folder. Give the folder that `bench --out` wrote.", path)
        runs |= {file.resolve(): run for file, run in found.items()}
    uses, named = Counter(run.entrant for run in runs.values()), dict[str, Run]()
    for file, run in runs.items():
        name = run.entrant if uses[run.entrant] == 1 else f"{run.entrant} [{file.stem.rpartition('-')[2]}]"
        named[f"{name} [{len(named) + 1}]" if name in named else name] = run
    return named


def compare_runs(
    runs: Mapping[str, Run],
    only: Sequence[str] = (),
    against: str | None = None,
    stored: bool = True,
    data: Path = DATA,
) -> Comparison:
    """Compare `runs`, and with `stored` the leaderboard's runs too, on the cases that all of `runs` have.

    Parameters
    ----------
    only : keep the cases with one of these in their name, or as their family in a published suite
    against : the name of the reference. By default it is the best of `runs`.
    """
    first, suite = next(iter(runs.values())), _suite_of(list(runs.values()), data)
    cases = _shared_cases(list(runs.values()))
    others: dict[str, Run] = {}
    if suite is None:
        if not (kept := [case for case in cases if not only or any(text in case for text in only)]):
            raise InputError(f"no case matches {only[0]!r}. Give a part of a name such as {cases[0]}.")
        rows = [row for run in runs.values() for row in run.rows]
        choose = max if first.maximised else min
        best = {case: choose(row.value for row in rows if row.case == case) for case in kept}
        words, cited = "the best of the runs", own_citation(first.suite, first.checksum, f", {len(kept)} cases")
    else:
        suite = suite.where(lambda case: case.name in cases).only(*only)
        best = {case.name: best_known(case, data).best for case in suite}
        words, cited = "the best known", citation(suite)
        others = {run.entrant + " (stored)" * (run.entrant in runs): run for run in stored_runs(suite) if stored}
    contenders = [_contender(name, run, name in runs, best) for name, run in {**runs, **others}.items()]
    contenders.sort(key=lambda of: round(of.logs.mean(), 12))
    reference = next((of for of in contenders if (of.given if against is None else of.name == against)), None)
    if reference is None:
        raise InputError(f"no run is called {against!r}. Choose from {', '.join(of.name for of in contenders)}.")
    return Comparison(best, words, contenders, reference, cited)


def _suite_of(runs: Sequence[Run], data: Path) -> Suite | None:
    """The smallest published suite among those of `runs`, or None where all are on the same cases of the user's."""
    suites = {run.suite: load_suite(run.suite, data) for run in runs if run.suite in suite_names(data)}
    if all(run.suite in suites and suites[run.suite].checksum == run.checksum for run in runs):
        return min(suites.values(), key=len)
    if len({run.checksum for run in runs}) > 1:
        names = ", ".join(dict.fromkeys(f"{run.suite} ({run.checksum[:6]})" for run in runs))
        raise InputError(f"these runs are on different cases: {names}. Name the files of one suite's runs.")
    return None


def _shared_cases(runs: Sequence[Run]) -> list[str]:
    each = [{row.case for row in run.rows} for run in runs]
    if not (shared := sorted(set.intersection(*each))):
        names = ", ".join(dict.fromkeys(run.suite for run in runs))
        raise InputError(f"these runs, on {names}, have no case in common. Name the files of one suite's runs.")
    if dropped := len(set.union(*each)) - len(shared):
        log.warning(
            "Left out %d cases that not every run has. The comparison is on the other %d.", dropped, len(shared)
        )
    return shared


def _contender(name: str, whole: Run, given: bool, best: Mapping[str, int]) -> Contender:
    run = whole.covering(set(best))
    assert run is not None
    by_case: dict[str, list[Row]] = {case: [] for case in best}
    for row in run.rows:
        by_case[row.case].append(row)
    ratios = [[ratio(row.value, best[case], run.maximised) for row in rows] for case, rows in by_case.items()]
    values, seconds, cpu_seconds = (
        np.array([fmean(getattr(row, field) for row in rows) for rows in by_case.values()])
        for field in ("value", "seconds", "cpu_seconds")
    )
    means = np.array([of[0] if len(set(of)) == 1 else geometric_mean(of) for of in ratios])
    return Contender(name, run, given, values, means, seconds, cpu_seconds)
