"""Running a program on one case: its files, its command line, and its answer."""

import os
import shutil
import subprocess
import tempfile
from multiprocessing.connection import Connection
from pathlib import Path

from planar_bench.benchmark.plain_files import edge_list, number_list
from planar_bench.benchmark.running.attempts import INVALID, NO_ANSWER, OK, UNUSABLE, Attempt, Request
from planar_bench.benchmark.running.processes import Child, Watch
from planar_bench.errors import InputError

# `{out}` may have this many bytes, and this many more for each link and node. That is room for our own JSON answers.
ANSWER_BYTES, BYTES_EACH = 2**20, 500
# With less than this free, a disk is full.
BLOCK_BYTES = 4096


def run_program(request: Request, runner: Connection) -> Attempt:
    try:
        with tempfile.TemporaryDirectory(prefix="planar-bench-", ignore_cleanup_errors=True) as folder:
            attempt = _run_in(Path(folder), request, runner)
            # Whatever the program did then, it may not be its fault, so no row is stored.
            disk = shutil.disk_usage(tempfile.gettempdir())
            return _no_room("the disk is full") if disk.free < BLOCK_BYTES <= disk.total else attempt
    except OSError as error:
        return _no_room(error.strerror or str(error))


def _no_room(cause: str) -> Attempt:
    return Attempt(UNUSABLE, f"cannot write in the temporary folder ({cause}). Free some space there, or set TMPDIR.")


def _run_in(folder: Path, request: Request, runner: Connection) -> Attempt:
    graph, entrant, out = request.graph, request.entrant, folder / "removed.txt"
    files = {"graph": folder / "graph.edges", "out": out}
    files["graph"].write_text(edge_list(graph))
    environment = {**os.environ, "PLANAR_BENCH_THREADS": str(entrant.threads)}
    environment |= {f"PLANAR_BENCH_PARAM_{key.upper()}": str(value) for key, value in entrant.params.items()}
    for name, numbers in (("weights", graph.weights), ("costs", graph.costs)):
        files[name] = folder / f"graph.{name}"
        files[name].write_text(number_list(numbers))
        environment[f"PLANAR_BENCH_{name.upper()}"] = str(files[name])
    values = {**files, **request.question.given, "seed": request.seed, "nodes": graph.n, "threads": entrant.threads}
    words = entrant.command_line({**values, "seconds": f"{request.time_limit or float('inf'):g}"})
    most = ANSWER_BYTES + BYTES_EACH * (graph.n + graph.m)

    def too_long() -> Attempt | None:
        return Attempt(INVALID, f"wrote more than {most:,} bytes to {{out}}") if _size(out) > most else None

    reader, writer = os.pipe()
    watch = Watch(request.time_limit, runner)
    try:
        program = subprocess.Popen(words, stdout=writer, stderr=writer, env=environment, process_group=0)
    except OSError as error:
        os.close(reader)
        return Attempt(UNUSABLE, f"cannot start {words[0]} ({error.strerror}). A script needs a #! line.")
    finally:
        os.close(writer)
    attempt = watch.over(child := Child(program.pid, reader), too_long)
    program.returncode = 0  # It is reaped, and Popen must not wait for whatever gets its number next.
    if attempt.status != OK:
        return attempt
    if not out.is_file():
        return attempt._replace(status=NO_ANSWER, reason="wrote nothing to {out}" + child.last_words())
    try:
        return attempt._replace(indices=request.question.read(graph, out))
    except InputError as error:
        return attempt._replace(status=INVALID, reason=str(error).replace(str(out), "{out}"))


def _size(path: Path) -> int:
    try:
        return path.stat().st_size
    except OSError:
        return 0
