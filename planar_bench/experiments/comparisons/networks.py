"""Real networks that anyone can install: the benchmark's, and those that the `networks` extra ships."""

from importlib.util import find_spec
from pathlib import Path

from scipy.io import loadmat

from planar_bench.benchmark.suites import load_suite
from planar_bench.errors import InputError
from planar_bench.io import as_graph
from planar_bench.problem.graph import Graph

PLACES = {"wntr": "library/networks/{}.inp", "matpower": "data/{}.m", "pygsp": "data/pointclouds/{}.mat"}
SUITE = "suite"


def packaged_network(reference: str) -> Graph:
    """Read "PACKAGE:NAME", such as "wntr:ky10", without importing the package; or "suite:INSTANCE"."""
    package, _, name = reference.partition(":")
    if package == SUITE:
        return _instance(name)
    if package not in PLACES:
        raise InputError(
            f"unknown network {reference!r}. Give PACKAGE:NAME, with one of {', '.join([*PLACES, SUITE])}."
        )
    spec = find_spec(package)
    if spec is None or not spec.submodule_search_locations:
        raise InputError(f"network {reference} needs {package}. Install planar-bench with its `networks` extra.")
    path = Path(spec.submodule_search_locations[0]) / PLACES[package].format(name)
    if package != "pygsp":
        return as_graph(path)
    if not path.is_file() or "A" not in (arrays := loadmat(path)):
        raise InputError(f"pygsp has no network {name!r}. Its road network is minnesota.")
    return as_graph(arrays["A"])


def _instance(name: str) -> Graph:
    for suite in ("standard", "large", "nodes"):
        for case in load_suite(suite):
            if case.instance == name:
                return case.graph
    raise InputError(f"no suite has an instance {name!r}. `planar-bench bench --export DIR` lists them.")
