"""Best known answers and proved bounds. Unlike a suite they change, and only for the better.

So that a score can be cited, each state of a suite's records has a version and a checksum.
"""

from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from planar_bench.benchmark.questions import question_of, ratio
from planar_bench.benchmark.stored import DATA, read_json, with_value, write_json
from planar_bench.benchmark.suites import CITED_DIGITS, Case, Suite, lines_checksum, load_suite, suite_names
from planar_bench.errors import InputError, PlanarBenchError
from planar_bench.problem.graph import Ints

VERSIONS = "versions.json"


@dataclass(frozen=True)
class Record:
    """What is known about a case.

    Attributes
    ----------
    budget, cap : the case's question
    value, found_by : the value of the best stored answer, and what first reached it
    lower_bound, proved_by : no answer has a lower value, by this argument of docs/internals/bounds.md
    tried : the steps of `planar_bench.benchmark.search` that are done
    removed : the answer, packed; `indices` unpacks it
    published, published_by : the best value in the literature, for which no answer is stored, and its source
    """

    budget: int | None
    value: int
    found_by: str
    lower_bound: int
    proved_by: str
    tried: list[str] = field(repr=False)
    removed: str = field(repr=False)
    cap: int | None = None
    published: int | None = None
    published_by: str | None = None

    @property
    def best(self) -> int:
        """What runs are scored against."""
        return self.value if self.published is None else min(self.value, self.published)

    @property
    def optimal(self) -> bool:
        return self.value == self.lower_bound

    @property
    def indices(self) -> Ints:
        """The indices of the removed links in `case.graph.edges`, or of the removed nodes. An order keeps its order."""
        return question_of(self.budget, self.cap).unpack(self.removed)

    # The names from when every case had a budget.
    lcc = property(lambda self: self.value)
    edges = property(lambda self: self.indices)


class Edition(NamedTuple):
    """A state of a suite's records. It has no version if it was never given one, as after a change by hand."""

    version: int | None
    checksum: str

    def __str__(self) -> str:
        version = "without a version" if self.version is None else f"version {self.version}"
        return f"records {version} ({self.checksum[:CITED_DIGITS]})"


def best_known(case: Case, data: Path = DATA) -> Record:
    """The record of a suite's case. Where none is stored yet, it has the value of a failure."""
    if record := _stored(case.instance, data).get((case.budget, case.cap)):
        return record
    graph, question = case.graph, case.question
    bound, nothing = question.plain_bound(graph), question.pack(graph.edges[:0, 0])
    argument = "heaviest node" if bound else "nothing"
    return Record(case.budget, question.failed_value(graph), "nothing", bound, argument, [], nothing, case.cap)


def recount(case: Case, indices: Ints, finder: str) -> int:
    """The value of an answer. One that breaks the case's rules is refused."""
    return case.question.value(case.graph, indices, finder)


def improve(
    case: Case, indices: Ints, finder: str, data: Path, bound: tuple[int, str] = (0, ""), step: str | None = None
) -> bool:
    """Recount an answer, keep it and `bound` where they beat the stored ones, and say whether the answer did."""
    value = recount(case, indices, finder)
    old = new = best_known(case, data)
    if is_better := ratio(value, old.value, case.question.maximised) < 1:
        new = replace(new, value=value, found_by=finder, removed=case.question.pack(indices))
    if bound[0] > old.lower_bound:
        new = replace(new, lower_bound=bound[0], proved_by=bound[1])
    if step is not None and step not in old.tried:
        new = replace(new, tried=[*old.tried, step])
    if ratio(new.value, new.lower_bound, case.question.maximised) < 1:
        raise PlanarBenchError(
            f"{case.name}: an answer of {new.value} beats the bound of {new.lower_bound} ({new.proved_by}), "
            "so that proof is wrong. Please report this, with the answer."
        )
    if new != old:
        store(case, new, data)
    return is_better


def store(case: Case, record: Record, data: Path) -> None:
    """Write a case's record, beside the others of its instance."""
    records = {**_stored(case.instance, data), (case.budget, case.cap): record}
    rows = [
        {"optimal": of.optimal, **{key: item for key, item in asdict(of).items() if item is not None}}
        for of in sorted(records.values(), key=lambda of: (of.budget is None, of.budget or of.cap or 0))
    ]
    write_json(_path(case.instance, data), {"records": rows})


def edition(suite: Suite) -> Edition:
    """The present state of the whole suite's records. Its checksum covers each case's name and best value."""
    cases = [*suite, *suite.left_out]
    checksum = lines_checksum(sorted(f"{case.name} {best_known(case, suite.data).best}" for case in cases))
    known = _editions(suite.data).get(suite.name, [])
    return Edition(known.index(checksum) + 1 if checksum in known else None, checksum)


def raise_versions(data: Path = DATA) -> None:
    """Give the next version to each suite whose records have changed."""
    known = _editions(data)
    states = {name: edition(load_suite(name, data)) for name in suite_names(data)}
    if changed := {name: state.checksum for name, state in states.items() if state.version is None}:
        write_json(data / VERSIONS, known | {name: [*known.get(name, []), new] for name, new in changed.items()})


def _editions(data: Path) -> dict[str, list[str]]:
    """For each suite, the checksums of its records from version 1 on."""
    return read_json(data / VERSIONS, "versions") if (data / VERSIONS).exists() else {}


def _path(instance: str, data: Path) -> Path:
    return data / "best" / f"{instance}.json"


def _stored(instance: str, data: Path) -> dict[tuple[int | None, int | None], Record]:
    if not (path := _path(instance, data)).exists():
        return {}
    try:
        stored = read_json(path, "records")["records"]
        rows: list[dict[str, Any]] = [{"budget": None, **with_value(row)} for row in stored]
        records = [Record(**{key: row[key] for key in row if key != "optimal"}) for row in rows]
    except (KeyError, TypeError, AttributeError) as error:
        raise InputError("these are not intact records. Restore the file.", path) from error
    return {(record.budget, record.cap): record for record in records}
