"""The errors that a user can act on. The command line prints them as one message and exits with status 2."""

from os import PathLike


class PlanarBenchError(Exception):
    """Base of every error that planar-bench raises on purpose."""


class InputError(PlanarBenchError, ValueError):
    """A bad file, graph or option. The message gives the cause and the remedy."""

    def __init__(self, message: str, path: str | PathLike[str] | None = None, line: int | None = None) -> None:
        self.path, self.line = path, line
        place = "" if path is None else f"{path}: " if line is None else f"{path}, line {line}: "
        super().__init__(place + message)


class OverBudgetError(PlanarBenchError):
    """A removal costs more than its budget."""


class OutputError(PlanarBenchError, OSError):
    """An output could not be written. Whatever was at its path is unchanged."""
