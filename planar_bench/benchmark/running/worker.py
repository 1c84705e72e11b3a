"""A process that gives each request a process of its own, and ends it and all of its children in time.

It imports and compiles the built-in methods once, and forks for each case, which then starts in milliseconds. An
entrant that is a class keeps its process from one case to the next.
"""

import gc
import os
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe

from planar_bench.benchmark.meshes import mesh
from planar_bench.benchmark.running import forked
from planar_bench.benchmark.running.attempts import UNUSABLE, Attempt, Request
from planar_bench.benchmark.running.processes import Child, Watch, adopt_orphans
from planar_bench.benchmark.running.programs import run_program
from planar_bench.errors import PlanarBenchError
from planar_bench.monitor import Monitor
from planar_bench.problem.graph import Graph


def serve(runner: Connection) -> None:
    """Answer requests until the runner closes the connection, or dies."""
    adopt_orphans()
    worker = _Worker(runner)
    with suppress(EOFError, ConnectionError):
        try:
            while True:
                runner.send(worker.answer(runner.recv()))
        finally:
            worker.dismiss()


class _Worker:
    def __init__(self, runner: Connection) -> None:
        self.runner = runner
        self.warm: set[str] = set()
        # The process that has stayed, and the entrant that it has loaded.
        self.resident: Child | None = None
        self.loaded = ""

    def answer(self, request: Request) -> Attempt:
        entrant = request.entrant
        if (wanted := repr((entrant.function, entrant.keywords))) != self.loaded:
            self.dismiss()
        if entrant.command:
            return run_program(request, self.runner)
        if entrant.ours:
            try:
                self._warm_up(request)
            except PlanarBenchError as error:
                return Attempt(UNUSABLE, str(error))
        watch = Watch(request.time_limit, self.runner)
        child, self.resident = self._resident_given(request) or self._forked(request), None
        attempt = watch.over(child)
        if attempt.stays:
            self.resident, self.loaded = child, wanted
        return attempt

    def dismiss(self) -> None:
        if self.resident is not None:
            self.resident.end()
            self.resident = None

    def _warm_up(self, request: Request) -> None:
        entrant, remove = request.entrant, request.graph.remove
        if (use := repr((entrant.function, entrant.settings, remove))) in self.warm:
            return
        self.warm.add(use)
        function, graph = forked.loaded(entrant)[0], Graph.from_edges(mesh(4, 100, True).edges, remove=remove)
        if graph.objective == request.graph.objective:
            small = request._replace(graph=graph, question=request.question.for_warming_up(graph), time_limit=None)
            forked.asked(function, small, Monitor())
        gc.collect()
        gc.freeze()  # A collection in a fork would copy every page that it visits.

    def _resident_given(self, request: Request) -> Child | None:
        """The process that has stayed, once it has the request. It may have died in the meantime."""
        if self.resident is not None and self.resident.channel is not None:
            try:
                self.resident.channel.send(request)
            except OSError:
                self.dismiss()
        return self.resident

    def _forked(self, request: Request) -> Child:
        (ours, theirs), (reader, writer) = Pipe(), os.pipe()
        if (pid := os.fork()) == 0:
            try:
                os.setpgid(0, 0)
                self.runner.close()
                ours.close()
                os.close(reader)
                os.dup2(writer, 1)
                os.dup2(writer, 2)
                forked.serve(request, theirs)
            finally:
                os._exit(0)
        theirs.close()
        os.close(writer)
        return Child(pid, reader, ours)
