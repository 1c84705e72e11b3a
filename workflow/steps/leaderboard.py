"""The leaderboard: a run of each method, and the pages that quote the stored runs."""

import logging
from collections.abc import Sequence
from pathlib import Path

from planar_bench.benchmark import Entrant, Run, load_suite, run_suite
from planar_bench.benchmark.profile import profile_figure
from planar_bench.benchmark.runs import Row
from planar_bench.benchmark.scores import leaderboard
from planar_bench.benchmark.submit import submit_run
from planar_bench.errors import InputError
from planar_bench.experiments.comparisons.leaderboard import NODES, RANKED, data_of
from planar_bench.experiments.publishing.publish import refresh_page
from planar_bench.options import default_threads
from planar_bench.present.plot import save_figure, styled

log = logging.getLogger("planar_bench.experiments.leaderboard")

# The page and the picture of each ranked suite, in docs/benchmark/.
BOARDS = {RANKED: "leaderboard", NODES: "leaderboard-nodes"}
PAGES = ("README.md", "docs/benchmark/entering.md", *(f"docs/benchmark/{board}.md" for board in BOARDS.values()))


def run_method(method: str, suite: str, seeds: int, threads: int, time_limit: float | None, path: str) -> None:
    """Run as many cases side by side as fill the job's cores. A rerun of a stopped job goes on from its last case."""

    def note(row: Row | None, done: int, total: int) -> None:
        log.info("%d of %d: %s", done, total, row or "starting")

    cores = default_threads()
    entrant = Entrant.of_method(method, min(threads, cores))
    folder = Path(path).parent / "unfinished" / Path(path).stem
    run = run_suite(entrant, load_suite(suite), seeds, time_limit, cores // entrant.threads, folder, note)
    run.save(Path(path))
    for stored in folder.glob("*.json"):
        stored.unlink()


def publish_runs(project: str, files: Sequence[Path] = ()) -> str:
    """Store the runs in `files`, let them improve the records, and rewrite the pages from all that is stored."""
    root = Path(project)
    if not (data := data_of(root)).is_dir():
        raise InputError("this is not a checkout, so it has no leaderboard. Name one with --config project=DIR.", root)
    fallen = sum(submit_run(run, load_suite(run.suite, data)) for run in map(Run.load, files))
    for page in PAGES:
        refresh_page(root / page, root / "results")
    for suite, board in BOARDS.items():
        entries = leaderboard(load_suite(suite, data))
        with styled():
            figure = profile_figure({entry.run.entrant: [mark.ratio for mark in entry.marks] for entry in entries})
            save_figure(figure, root / "docs/benchmark" / f"{board}.png")
    return f"Stored {len(files)} runs, in which {fallen} records fell, and rewrote the leaderboards in {root / 'docs'}."
