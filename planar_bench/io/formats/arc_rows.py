"""The rows of formats that declare a number of nodes and then list arcs."""

from collections.abc import Sequence

import numpy as np

from planar_bench.io.columns import whole_numbers
from planar_bench.io.records import Origin, origin
from planar_bench.io.source import Source
from planar_bench.problem.graph import Ints

COUNT = r"\d{1,30}"


class ArcRows:
    """Rows of equal width, each starting with an arc's two ends."""

    def __init__(self, source: Source) -> None:
        self.source, self.width = source, 0
        self.cells: list[str] = []
        self.lines: list[int] = []

    def add(self, line: int, cells: list[str]) -> None:
        self.width = self.width or max(len(cells), 2)
        if len(cells) != self.width:
            message = f"{len(cells)} field(s), where a link has {self.width}. Correct it; the file may be truncated."
            raise self.source.error(message, line)
        self.cells += cells
        self.lines.append(line)

    @property
    def origin(self) -> Origin:
        return origin(self.source, self.lines)

    def ends(self) -> Ints:
        return np.column_stack([whole_numbers(self._column(at), "node", self.origin.error) for at in (0, 1)])

    def columns(self, names: Sequence[str]) -> dict[str, Sequence[str]]:
        labels = [*names, *map(str, range(len(names) + 3, self.width + 1))]
        return {name: self._column(at) for at, name in zip(range(2, self.width), labels, strict=False)}

    def _column(self, at: int) -> list[str]:
        return self.cells[at :: self.width or 1]
