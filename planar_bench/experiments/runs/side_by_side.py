"""One method on the built-in datasets, or on the user's own files."""

import logging
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from planar_bench.baselines.betweenness import sweep_recomputed
from planar_bench.experiments.claims.statements import RECOMPUTED
from planar_bench.experiments.runs.sweeps import scores, solve_percents
from planar_bench.experiments.specimens import Specimen, logged, spread
from planar_bench.experiments.tables import stack, tidy
from planar_bench.io import as_graph
from planar_bench.methods import find_method
from planar_bench.options import Options
from planar_bench.problem.result import score
from planar_bench.problem.units import parse_amount

log = logging.getLogger(__name__)

# A spreadsheet takes a cell that starts with one of these for a formula.
_FORMULA_MARKS = tuple("=+-@\t\r")


def on_datasets(specimens: Sequence[Specimen], graphs: Mapping[str, int], **method: Any) -> pd.DataFrame:
    """`run_method` on `graphs[dataset]` graphs of each dataset."""
    return run_method(spread(specimens, graphs), **method)


def on_further_graphs(
    specimens: Sequence[Specimen],
    graphs: Mapping[str, int],
    known: Mapping[str, int],
    methods: Sequence[str],
    skip: Mapping[str, Sequence[str]],
    **run: Any,
) -> pd.DataFrame:
    """Built-in `methods` on the graphs of the sample `graphs` that are not in `known`, but for a dataset's `skip`."""
    done = {(specimen.dataset, specimen.name) for specimen in spread(specimens, known)}
    further = [specimen for specimen in spread(specimens, graphs) if (specimen.dataset, specimen.name) not in done]
    chosen = {
        name: [specimen for specimen in further if name not in skip.get(specimen.dataset, ())] for name in methods
    }
    tables = [run_method(own, name, name, **run) for name, own in chosen.items() if own]
    return stack(tables) if tables else pd.DataFrame(columns=["dataset", "graph", "method", "percent", "lcc"])


def on_files(entries: Sequence[Mapping[str, Any]], **method: Any) -> pd.DataFrame:
    """`run_method` on the file at each entry's "path", read with its "options"."""
    names = _names([Path(entry["path"]) for entry in entries])
    graphs = [as_graph(entry["path"], **entry.get("options", {})) for entry in entries]
    return run_method([Specimen("files", *named) for named in zip(names, graphs, strict=True)], **method)


def run_method(
    specimens: Sequence[Specimen],
    label: str,
    method: str,
    percents: Sequence[float],
    solver: Mapping[str, Any],
    priors: Path | None = None,
) -> pd.DataFrame:
    """A row for each graph and budget. A graph that the method must refuse gets one row, with a `note`."""
    rows = []
    for specimen in logged(specimens):
        first = {**specimen.columns, "method": label, "note": None}
        if ignored := specimen.graph.features - find_method(method, specimen.graph.remove).honours:
            note = f"cannot honour {' or '.join(sorted(ignored))}"
            log.warning("%s: method %s %s.", specimen.name, label, note)
            rows.append({**first, "note": note, "percent": None, "lcc_ratio": None})
        else:
            answers = solve_percents(specimen, percents, method=method, priors=priors, **solver)
            rows += [{**first, **scores(percent, result)} for percent, result in answers]
    return tidy(rows)


def exact_recomputed(
    specimens: Sequence[Specimen], percents: Sequence[float], solver: Mapping[str, Any]
) -> pd.DataFrame:
    """As `run_method` for recomputed betweenness, with every node as a source at any size."""
    rows = []
    for specimen in logged(specimens):
        graph, first = specimen.graph, {**specimen.columns, "method": RECOMPUTED, "note": None}
        budgets = [parse_amount(f"{percent}%", graph.m, 1, "budget") for percent in percents]
        removals = sweep_recomputed(graph, budgets, Options(**solver), sources=graph.n)
        for percent, budget, removal in zip(percents, budgets, removals, strict=True):
            rows.append({**first, **scores(percent, score(graph, removal, budget, RECOMPUTED))})
    return tidy(rows)


def _names(files: Sequence[Path]) -> list[str]:
    """Each file's name, numbered where it is not unique."""
    uses = Counter(path.name for path in files)
    names = [path.name if uses[path.name] == 1 else f"{path.name} ({place})" for place, path in enumerate(files, 1)]
    return [f"./{name}" if name.startswith(_FORMULA_MARKS) else name for name in names]
