"""A run of the benchmark in plain words."""

from collections import Counter
from collections.abc import Iterator, Sequence
from statistics import geometric_mean

from planar_bench.benchmark import Standing, Suite
from planar_bench.benchmark.scores import citation
from planar_bench.present.words.text import SHOWN, aligned, block, counted


def describe_standing(own: Standing, others: Sequence[Standing], suite: Suite) -> str:
    """The summary that `bench` prints."""
    run, scores = own.run, own.seed_scores
    spread = (
        f"{min(scores):.4f} to {max(scores):.4f} over {len(scores)} seeds" if scores[1:] else "one seed; see --seeds"
    )
    beside = f", {run.jobs} cases side by side" * (run.jobs > 1)
    best = "best of the runs" if suite.own else "best known"
    rows = [
        (
            "Suite",
            f"{suite.name}: {counted(len(suite), 'case')} that remove {suite.remove}, {run.time_limit:g} s for each",
        ),
        ("Entrant", run.entrant),
        ("Score", f"{own.score:.4f}, the geometric mean of {suite.measure} / {best}; lower is better"),
        ("Spread", spread),
        ("Records", f"met {own.met} of {len(own.marks)}, beat {len(own.new_records)}"),
        *block("Published", _published(own)),
        ("Time", f"{own.seconds:.2f} s wall, {own.cpu_seconds:.2f} s CPU; {counted(run.threads, 'thread')}{beside}"),
        *block("Failed", _failures(own)),
        *block("Families", _families(own)),
        *block("Profile", _profile(own)),
        *block("Place", _places(own, others, suite)),
        ("Cite", f"{citation(suite)}; release {run.release}, {counted(len(scores), 'seed')}"),
    ]
    return aligned(rows)


def _published(own: Standing) -> Iterator[str]:
    if ratios := [mark.row.value / mark.record.published for mark in own.marks if mark.record.published]:
        ahead, behind = sum(ratio < 1 for ratio in ratios), sum(ratio > 1 for ratio in ratios)
        counts = f"ahead on {ahead}, level on {ratios.count(1)}, behind on {behind}"
        yield f"{geometric_mean(ratios):.4f} times the published values; {counts}"


def _failures(own: Standing) -> Iterator[str]:
    if not own.failed:
        yield "none"
        return
    failure = " or ".join(dict.fromkeys(mark.case.question.failure for mark in own.failed))
    kinds = Counter(mark.row.status for mark in own.failed)
    yield ", ".join(f"{count} {status}" for status, count in kinds.items()) + f"; each counts as {failure}"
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


def _places(own: Standing, others: Sequence[Standing], suite: Suite) -> Iterator[str]:
    if not others:
        alone = "this is the only run, so it sets the best answers. Keep several in one --out folder to compare them"
        yield alone if suite.own else "no runs are stored for this suite"
        return
    yield f"{own.place(others)} of {len(others) + 1}, by score alone"
    for entry in sorted([own, *others], key=lambda entry: entry.place([own, *others])):
        name = "<- this run" if entry is own else entry.run.entrant
        yield f"{entry.place([own, *others]):2}{entry.score:9.4f}  {name}"
