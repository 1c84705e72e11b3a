"""The files that an entrant's answers depend on, found without running any of them."""

import ast
import shutil
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from importlib.machinery import PathFinder
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[2]
_SCRIPTS = (".py", ".sh", ".bash", ".jl", ".r", ".m", ".js", ".rb", ".pl", ".awk", ".lua", ".jar")
_INSTALLED = [Path(sysconfig.get_path(name)).resolve() for name in ("stdlib", "platstdlib", "purelib", "platlib")]


def function_files(reference: str) -> list[Path]:
    """All of planar-bench's code, the function's own file or package, and the user's modules that those import."""
    place = reference.rpartition(":")[0]
    if place.endswith(".py"):
        own = [Path(place)]
    else:
        own = [] if (top := place.partition(".")[0]) == "planar_bench" else _module_files(top, [])
    ours = [*PACKAGE.rglob("*.py"), *PACKAGE.glob("paper/*.json")]
    return sorted({*ours, *_with_imports(own)})


def command_files(words: Iterable[str]) -> list[Path]:
    """The program and the scripts that it is given. Other files are left out, as it may well write to those."""
    program, *arguments = words
    return sorted(_with_imports(map(Path, [shutil.which(program) or "", *filter(_is_script, arguments)])))


def is_file(name: object) -> bool:
    try:
        return isinstance(name, str | Path) and Path(name).is_file()
    except (OSError, ValueError):
        return False


def _is_script(word: str) -> bool:
    return word.lower().endswith(_SCRIPTS) or (is_file(word) and shutil.which(Path(word).absolute()) is not None)


def _with_imports(files: Iterable[Path]) -> set[Path]:
    """`files`, and whatever they import that is not an installed library."""
    found: set[Path] = set()
    seen: set[str] = set()
    waiting = [path.resolve() for path in files if is_file(path)]
    beside = [path.parent for path in waiting]  # Python, like `load_function`, looks beside the file that it runs.
    while waiting:
        if (path := waiting.pop()) in found or path.is_relative_to(PACKAGE):
            continue
        found.add(path)
        for name in _imported(path) if path.suffix == ".py" else ():
            if name not in seen:
                seen.add(name)
                waiting += _module_files(name, beside, _INSTALLED)
    return found


def _imported(path: Path) -> Iterator[str]:
    """The first part of each absolute import's name."""
    try:
        tree = ast.parse(path.read_bytes())
    except (SyntaxError, ValueError, OSError):
        return
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module.partition(".")[0]


def _module_files(name: str, beside: list[Path], passed_over: Iterable[Path] = ()) -> list[Path]:
    """A module's file, or every Python file of a package, unless it lies in one of the folders `passed_over`."""
    spec = PathFinder.find_spec(name, [*sys.path, *map(str, beside)]) if name else None
    places = (
        [] if spec is None else [Path(at).resolve() for at in spec.submodule_search_locations or [str(spec.origin)]]
    )
    places = [place for place in places if not any(map(place.is_relative_to, passed_over))]
    return [path for place in places for path in (place.rglob("*.py") if place.is_dir() else [place])]
