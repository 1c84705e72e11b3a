"""Writing a defence: what to protect, with its own attributes, and the attacks before and after."""

import json
import os
from contextlib import ExitStack
from pathlib import Path

from planar_bench.io.dataset import plain_value
from planar_bench.io.spreadsheet import write_csv
from planar_bench.present.files.answers import write_result
from planar_bench.present.files.fields import Columns, combined, removed_table, spared_field
from planar_bench.problem.hardening import Hardening
from planar_bench.storage import atomic_path


def hardening_paths(path: str | os.PathLike[str]) -> list[Path]:
    """The files that `write_hardening` would write for `path`."""
    target = Path(path)
    beside = ("before", "after") if target.suffix.lower() == ".csv" else ()
    return [target, *(target.with_suffix(f".{name}{target.suffix}") for name in beside)]


def write_hardening(hardening: Hardening, path: str | os.PathLike[str]) -> list[Path]:
    """Write `hardening` atomically, and return the paths written.

    NAME.csv has the steps, and NAME.before.csv and NAME.after.csv beside it have the two attacks. JSON is as `--json`
    prints it. A map layer or a GraphML file has the attack that remains, and what is hardened.
    """
    paths = hardening_paths(path)
    suffix = paths[0].suffix.lower()
    if suffix not in (".csv", ".json"):
        return write_result(hardening.after, path, hardened=hardening.indices)
    with ExitStack() as stack:
        drafts = [stack.enter_context(atomic_path(target)) for target in paths]
        if suffix == ".json":
            drafts[0].write_text(json.dumps(hardening.to_dict(), default=plain_value) + "\n", encoding="utf-8")
        else:
            tables = _steps(hardening), removed_table(hardening.before), removed_table(hardening.after)
            for draft, columns in zip(drafts, tables, strict=True):
                write_csv(draft, list(columns), zip(*columns.values(), strict=True))
    return paths


def _steps(hardening: Hardening) -> Columns:
    before, steps = hardening.before, hardening.steps
    listed = removed_table(before, hardening.indices)
    del listed[spared_field(before)]
    ours: Columns = {
        "step": range(1, len(steps) + 1),
        "protect_cost": [step.cost for step in steps],
        before.objective: [step.attack.value for step in steps],
    }
    return combined(ours, listed, frozenset(ours))
