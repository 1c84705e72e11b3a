"""A table, once it is split into columns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from planar_bench.io.source import Source
from planar_bench.io.spreadsheet import CSV_FORMAT, FORMAT_KEY
from planar_bench.storage import check_format


@dataclass
class Table:
    """Columns of text. `named` is false where there was no header, and `names` are then numbers from 1."""

    names: list[str]
    columns: list[Sequence[str]]
    line: Callable[[int], int | None]
    named: bool = True
    delimiter: str = ","
    comments: list[str] = field(default_factory=list)
    header_line: int | None = None

    def __getitem__(self, name: str) -> Sequence[str]:
        return self.columns[self.names.index(name)]

    def without(self, *names: str | None) -> dict[str, Sequence[str]]:
        return {name: column for name, column in zip(self.names, self.columns, strict=True) if name not in names}


def distinct_names(names: list[str]) -> list[str]:
    """Name a blank column by its position, and add the position to a repeated name."""
    distinct: dict[str, None] = {}
    for position, name in enumerate(names, 1):
        label = name or str(position)
        while label in distinct:
            label = f"{label} ({position})"
        distinct[label] = None
    return list(distinct)


def restore_own(table: Table, source: Source) -> None:
    """If `write_csv` wrote `table`, check its version and undo the escapes."""
    if FORMAT_KEY in table.names:
        for version in table[FORMAT_KEY][:1]:
            check_format(int(version[:9]) if version.isdecimal() else None, CSV_FORMAT, "table", source.path)
        table.names = [name.removeprefix("'") for name in table.names]
        table.columns = [[(cell or "").removeprefix("'") for cell in column] for column in table.columns]
