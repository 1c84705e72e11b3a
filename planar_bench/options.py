"""The options that every method receives."""

import os
from dataclasses import dataclass, field
from numbers import Integral, Real

from planar_bench.errors import InputError
from planar_bench.monitor import Monitor

BACKENDS = ("auto", "jax", "numba")
DEVICES = ("auto", "cpu", "gpu")
EFFORTS = ("fast", "default", "thorough")
GROWTHS = ("degree", "remaining")
PRIORITIES = ("lcc", "edges")
REMOVABLE = ("links", "nodes")
MAX_SEED = 2**32 - 1


def check_removable(remove: object) -> None:
    if not isinstance(remove, str) or remove not in REMOVABLE:
        raise InputError(f"remove is {remove!r}. Choose from {', '.join(REMOVABLE)}.")


def default_threads() -> int:
    """`PLANAR_BENCH_THREADS` if set, else the number of cores that this process may use."""
    if text := os.environ.get("PLANAR_BENCH_THREADS"):
        if not text.isdecimal() or int(text) < 1:
            raise InputError(f"PLANAR_BENCH_THREADS is {text!r}. Give a whole number, 1 or more.")
        return int(text)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True, kw_only=True)
class RunOptions:
    """The settings that every method has.

    Attributes
    ----------
    seed : with the input, fixes the answer
    threads : CPU threads; they change the time and never the answer
    monitor : the solve's clock, stop flag and progress channel
    """

    seed: int = 0
    threads: int = field(default_factory=default_threads)
    monitor: Monitor = field(default_factory=Monitor, compare=False, repr=False)

    def __post_init__(self) -> None:
        self._whole_numbers(seed=0, threads=1)

    def _whole_numbers(self, **least_values: int) -> None:
        for name, least in least_values.items():
            value = getattr(self, name)
            if not isinstance(value, Integral) or not least <= int(value) <= MAX_SEED:
                raise InputError(f"{name} is {value!r}. Give a whole number from {least} to {MAX_SEED}.")
            object.__setattr__(self, name, int(value))

    def _among(self, **allowed: tuple[str, ...]) -> None:
        for name, choices in allowed.items():
            if getattr(self, name) not in choices:
                raise InputError(f"unknown {name} {getattr(self, name)!r}. Choose from {', '.join(choices)}.")


@dataclass(frozen=True, kw_only=True)
class SearchOptions(RunOptions):
    """The settings of `refined`, `exact` and the bounds.

    Attributes
    ----------
    effort : how much work they do
    time_limit : seconds after which they return their best so far
    """

    effort: str = "default"
    time_limit: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self._among(effort=EFFORTS)
        if self.time_limit is not None and not (isinstance(self.time_limit, Real) and self.time_limit > 0):
            raise InputError(f"time limit is {self.time_limit!r}. Give a positive number of seconds.")


@dataclass(frozen=True, kw_only=True)
class PaperOptions(RunOptions):
    """The settings of `paper`.

    Attributes
    ----------
    backend, device : where it runs
    trees, window : the paper's m and Δ
    priors : a priors file, in place of the shipped one
    prior_model : which of the file's models it uses
    priority : whether it ranks trials by "lcc" or by "edges" first (the paper's λ)
    growth : whether it grows its subgraph by "degree" in the graph, or by degree among the "remaining" nodes
    strict : whether it leaves out the downward search, and so removes nothing where no k of its window fits
    """

    backend: str = "auto"
    device: str = "auto"
    trees: int = 50
    window: int = 1
    priors: str | os.PathLike[str] | None = None
    prior_model: str = "paper"
    priority: str = "lcc"
    growth: str = "degree"
    strict: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        self._whole_numbers(trees=1, window=0)
        self._among(backend=BACKENDS, device=DEVICES, growth=GROWTHS, priority=PRIORITIES)
        if self.strict not in (True, False):
            raise InputError(f"strict is {self.strict!r}. Give True or False.")


@dataclass(frozen=True, kw_only=True)
class Options(SearchOptions, PaperOptions):
    """All the settings of one solve: those of `RunOptions`, `SearchOptions` and `PaperOptions`."""
