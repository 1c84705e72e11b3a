"""Best known answers and proved bounds. Unlike a suite they change, and only for the better."""

from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

from planar_bench.benchmark.stored import DATA, pack, read_json, unpack, write_json
from planar_bench.benchmark.suites import Case
from planar_bench.errors import PlanarBenchError
from planar_bench.problem.graph import Ints
from planar_bench.problem.result import Removal, Result, score


@dataclass(frozen=True)
class Record:
    """What is known about a case.

    Attributes
    ----------
    lcc, found_by : the smallest LCC known, and what first reached it
    lower_bound, proved_by : no removal within the budget leaves less, by this argument of docs/internals/bounds.md
    tried : the steps of `planar_bench.benchmark.search` that are done
    removed : the answer, packed; `indices` unpacks it
    """

    budget: int
    lcc: int
    found_by: str
    lower_bound: int
    proved_by: str
    tried: list[str] = field(repr=False)
    removed: str = field(repr=False)

    @property
    def optimal(self) -> bool:
        return self.lcc == self.lower_bound

    @property
    def indices(self) -> Ints:
        """The indices of the removed links in `case.graph.edges`, or of the removed nodes."""
        return unpack(self.removed)

    @property
    def edges(self) -> Ints:
        """`indices`, under the name that `Removal` gives them."""
        return self.indices


def best_known(case: Case, data: Path = DATA) -> Record:
    """The record of a suite's case. Where none is stored yet, that is to remove nothing."""
    if record := _stored(case.instance, data).get(case.budget):
        return record
    graph = case.graph
    nothing = pack(graph.edges[:0, 0])
    bound = (0, "nothing") if graph.remove == "nodes" else (int(graph.weights.max()), "heaviest node")
    return Record(case.budget, graph.intact_lcc, "nothing", *bound, [], nothing)


def removed_indices(result: Result) -> Ints:
    """What a result's method chose, and what a record stores: links, or nodes."""
    return result.nodes if result.graph.remove == "nodes" else result.edges


def recount(case: Case, edges: Ints, finder: str) -> int:
    """The LCC that a removal leaves, in weight units. One that breaks the case's rules is refused."""
    labels = score(case.graph, Removal(edges), case.budget, finder).labels
    return int(case.graph.part_weights(labels).max(initial=0))


def improve(
    case: Case, edges: Ints, finder: str, data: Path, bound: tuple[int, str] = (0, ""), step: str | None = None
) -> bool:
    """Recount an answer, keep it and `bound` where they beat the stored ones, and say whether the record fell."""
    lcc = recount(case, edges, finder)
    old = new = best_known(case, data)
    if lcc < old.lcc:
        new = replace(new, lcc=lcc, found_by=finder, removed=pack(edges))
    if bound[0] > old.lower_bound:
        new = replace(new, lower_bound=bound[0], proved_by=bound[1])
    if step is not None and step not in old.tried:
        new = replace(new, tried=[*old.tried, step])
    if new.lower_bound > new.lcc:
        raise PlanarBenchError(
            f"{case.name}: an LCC of {new.lcc} is below the bound of {new.lower_bound} ({new.proved_by}), "
            "so that proof is wrong. Please report this, with the answer."
        )
    if new != old:
        records = {**_stored(case.instance, data), case.budget: new}
        rows = [{"optimal": record.optimal, **asdict(record)} for _, record in sorted(records.items())]
        write_json(_path(case.instance, data), {"records": rows})
    return lcc < old.lcc


def _path(instance: str, data: Path) -> Path:
    return data / "best" / f"{instance}.json"


def _stored(instance: str, data: Path) -> dict[int, Record]:
    path = _path(instance, data)
    rows = read_json(path, "records")["records"] if path.exists() else []
    return {row["budget"]: Record(**{key: row[key] for key in row if key != "optimal"}) for row in rows}
