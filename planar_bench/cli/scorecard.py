"""A run of the benchmark in plain words."""

from collections import Counter
from collections.abc import Iterator, Sequence

from planar_bench.benchmark import Standing, Suite
from planar_bench.cli.summary import SHOWN, aligned, block, counted


def describe_standing(own: Standing, others: Sequence[Standing], suite: Suite) -> str:
    """The summary that `bench` prints."""
    run, scores = own.run, own.seed_scores
    spread = (
        f"{min(scores):.4f} to {max(scores):.4f} over {len(scores)} seeds" if scores[1:] else "one seed; see --seeds"
    )
    beside = f", {run.jobs} cases side by side" * (run.jobs > 1)
    rows = [
        ("Suite", f"{suite.name}, version {suite.version}: {len(suite)} cases, {run.time_limit:g} s for each"),
        ("Entrant", run.entrant),
        ("Score", f"{own.score:.4f}, the geometric mean of LCC / best known; lower is better"),
        ("Spread", spread),
        ("Records", f"met {own.met} of {len(own.marks)}, beat {len(own.new_records)}"),
        ("Time", f"{own.seconds:.2f} s wall, {own.cpu_seconds:.2f} s CPU; {counted(run.threads, 'thread')}{beside}"),
        *block("Failed", _failures(own)),
        *block("Families", _families(own)),
        *block("Profile", _profile(own)),
        *block("Place", _places(own, others)),
    ]
    return aligned(rows)


def _failures(own: Standing) -> Iterator[str]:
    if not own.failed:
        yield "none"
        return
    kinds = Counter(mark.row.status for mark in own.failed)
    yield ", ".join(f"{count} {status}" for status, count in kinds.items()) + "; each counts as removing nothing"
    for _, row, _ in own.failed[:SHOWN]:
        yield f"{row.case}, seed {row.seed}: {row.status}: {row.reason}"
    if len(own.failed) > SHOWN:
        yield f"and {len(own.failed) - SHOWN} more; --json gives them all"


def _families(own: Standing) -> Iterator[str]:
    yield f"{'':12}{'score':>8}{'records met':>14}"
    for family, part in own.families.items():
        yield f"{family:12}{part.score:8.3f}{f'{part.met} of {len(part.marks)}':>14}"


def _profile(own: Standing) -> Iterator[str]:
    yield "within a factor " + "".join(f"{factor:6g}" for factor in own.profile)
    yield "share of cases  " + "".join(f"{share:6.0%}" for share in own.profile.values())


def _places(own: Standing, others: Sequence[Standing]) -> Iterator[str]:
    if not others:
        yield "no runs are stored for this suite"
        return
    yield f"{own.place(others)} of {len(others) + 1}, by score alone"
    for entry in sorted([own, *others], key=lambda entry: entry.place([own, *others])):
        name = "<- this run" if entry is own else entry.run.entrant
        yield f"{entry.place([own, *others]):2}{entry.score:9.4f}  {name}"
