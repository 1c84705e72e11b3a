"""What is run on the cases: a built-in method, a Python function or class, or a program."""

import hashlib
import json
import re
import shlex
import shutil
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from planar_bench.benchmark.running.sources import command_files, function_files, is_file
from planar_bench.benchmark.suites import Case
from planar_bench.errors import InputError
from planar_bench.methods import DEFAULT_METHOD, EVERYTHING, METHOD_NAMES, find_method
from planar_bench.options import EFFORTS, Options, default_threads

# What the runner puts into a program's command line.
PLACEHOLDERS = ("graph", "weights", "costs", "nodes", "budget", "cap", "seed", "seconds", "threads", "out")
# The fields of `Options` that the runner sets itself.
_NO_PARAMETERS = ("seed", "threads", "monitor", "backend", "device")


@dataclass(frozen=True, eq=False)
class Entrant:
    """Build one with `of_method` or `of_command`, and then `with_params`.

    Attributes
    ----------
    label : its name in tables
    function, keywords : "module:function" or "file.py:function", and its arguments beyond the usual ones
    command : in place of a function, a program and its arguments
    settings : fields of `Options`, other than the seed and the threads
    method : the name that `function` was looked up by, if it was
    params : what `with_params` was given
    """

    label: str
    threads: int
    function: str = ""
    keywords: Mapping[str, Any] = field(default_factory=dict)
    command: tuple[str, ...] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)
    honours: frozenset[str] = EVERYTHING
    method: str = ""
    params: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def of_method(cls, name: str, threads: int | None = None, **settings: Any) -> "Entrant":
        """A built-in name, "refined-EFFORT" or "file.py:function". `settings` are fields of `Options`."""
        method, _, effort = name.rpartition("-")
        if method == DEFAULT_METHOD and effort in EFFORTS:
            settings["effort"] = effort
        else:
            method = name
        entry = find_method(method)
        # JAX does not survive the fork that starts a case, and the back end never changes an answer.
        settings["backend"] = "numba"
        threads = Options(threads=default_threads() if threads is None else threads, **settings).threads
        threads = threads if entry.threaded else 1
        return cls(name, threads, entry.solve, settings=settings, honours=entry.honours, method=method)

    @classmethod
    def of_command(cls, line: str, threads: int | None = None) -> "Entrant":
        """A line such as "./solver {graph} {budget} {seed} {out}". It is split as a shell would, and run without."""
        try:
            words = tuple(shlex.split(line))
        except ValueError as error:
            raise InputError(f"cannot split the command ({str(error).lower()}). Check its quotes.") from error
        if not words:
            raise InputError("the command is empty. Give 'PROGRAM {graph} {budget} {seed} {out}'.")
        if shutil.which(words[0]) is None:
            raise InputError(
                f"no program {words[0]!r}. Check that it is executable, and give its path, as in ./solver."
            )
        return cls(line, default_threads() if threads is None else threads, command=words)

    def with_params(self, params: Mapping[str, Any], name: str | None = None) -> "Entrant":
        """The entrant with these parameters. Its label is `name`, or else lists them.

        A built-in method takes fields of `Options`, a function or class takes keywords, and a program has `{KEY}`
        replaced. For Python, text that is JSON, such as "0.5" or "true", becomes that value.
        """
        if name is not None and not (name.strip() and name.isprintable()):
            raise InputError(f"the name {name!r} is blank or has a control character. Give a plain one.")
        for key in params:
            if not key.isidentifier() or (self.command and key in PLACEHOLDERS):
                raise InputError(f"a parameter cannot be called {key!r}. Choose another name, of letters and digits.")
        values = {key: params[key] if self.command else _parsed(params[key]) for key in sorted(params)}
        listed = ", ".join(f"{key}={params[key]}" for key in values)
        entrant = replace(self, label=name or self.label + f" ({listed})" * bool(params), params=values)
        if not self.built_in:
            return replace(entrant, keywords={**self.keywords, **values})
        known = [option.name for option in fields(Options) if option.name not in _NO_PARAMETERS]
        if unknown := sorted(set(values) - set(known)):
            raise InputError(f"a built-in method has no parameter {unknown[0]}. Choose from {', '.join(known)}.")
        Options(**{**self.settings, **values})
        return replace(entrant, settings={**self.settings, **values})

    def on(self, case: Case) -> "Entrant":
        """The entrant with the function that answers `case`. One that cannot answer such a case is refused."""
        question = case.question
        for name in {"budget", "cap"} - question.given.keys():
            if any(f"{{{name}}}" in word for word in self.command):
                instead = "".join(f", and use {{{other}}}" for other in question.given)
                raise InputError(f"case {case.name} has no {name}. Take {{{name}}} out of the command{instead}.")
        if not self.built_in:
            return self
        entry = find_method(self.method, case.remove, case.objective.name)
        if (function := question.function_of(entry)) is None:
            raise InputError(f"method {self.method} makes no orders. Choose another, or a suite with budgets.")
        return replace(self, function=function, honours=entry.honours, method="")

    @property
    def built_in(self) -> bool:
        """Whether `function` is still the one that a built-in name stands for."""
        return self.method in METHOD_NAMES and self.function == find_method(self.method).solve

    @property
    def ours(self) -> bool:
        """Whether it is this package's code, which can be warmed up once and then forked."""
        return self.function.startswith("planar_bench.") and not self.function.rpartition(":")[0].endswith(".py")

    def fingerprint(self) -> str:
        """A digest that changes with the entrant's settings, its code, and the files that its parameters name."""
        told = self.function, self.command, self.threads, dict(self.settings), dict(self.keywords)
        digest = hashlib.sha256(repr(told).encode())
        code = command_files(self.command) if self.command else function_files(self.function)
        for path in [*code, *map(Path, filter(is_file, [*self.settings.values(), *self.keywords.values()]))]:
            try:
                with path.open("rb") as file:
                    digest.update(hashlib.file_digest(file, "sha256").digest())
            except OSError as error:
                raise InputError(f"cannot read ({error.strerror}). Check its permissions.", path) from error
        return digest.hexdigest()

    def command_line(self, values: Mapping[str, Any]) -> list[str]:
        """The program's words, with each `{NAME}` replaced that is among `values` or its parameters."""
        known = {**self.params, **values}
        return [re.sub(r"\{(\w+)\}", lambda name: str(known.get(name[1], name[0])), word) for word in self.command]


def _parsed(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    try:
        return json.loads({"True": "true", "False": "false", "None": "null"}.get(value, value))
    except ValueError:
        return float(value) if re.fullmatch(r"[+-]?(\d+\.|\.\d+)", value) else value
