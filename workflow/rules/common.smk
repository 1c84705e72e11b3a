"""The checked config, and the names and paths that the rules share."""

import os
import shlex
import sys

# In a wheel, `workflow` and `paper_figures` are importable only from the workflow's folder.
sys.path.insert(0, str(ROOT))

# Snakemake puts the interpreter's path into shell commands as it is, which breaks in a folder with a space in its name.
if os.name == "posix" and Path(sys.executable).exists():
    sys.executable = shlex.quote(sys.executable)

from workflow.steps.settings import check_config, check_paths, method_files, method_labels, stamps
from paper_figures.catalogue import DEFAULT_GROUPS, FIGURES
from planar_bench.errors import InputError, PlanarBenchError

try:
    check_config(config)
    FILES = [{"path": entry} if isinstance(entry, str) else entry for entry in config["files"]]
    PATHS = [entry["path"] for entry in FILES]
    check_paths([*PATHS, *method_files(*config["comparison"]["methods"], *config["bounds"]["methods"])])
except InputError as error:
    sys.exit(f"Error: {error}")

OUT = config["out"]
PROJECT = config["project"] or str(ROOT)
JOB = str(ROOT / "workflow/steps/job.py")
TEXTS = str(ROOT / "workflow/report")
PRIORS = f"{OUT}/results/priors.json"
METHODS = method_labels(config["comparison"]["methods"])
BASELINES = [name for name in config["baselines"]["methods"] if name in METHODS]
GROUPS = [*DEFAULT_GROUPS, *(["files"] if FILES else [])]

if config["jax_schedule"] != "auto":
    os.environ["PLANAR_BENCH_JAX_SCHEDULE"] = config["jax_schedule"]

# Fields of `Options`. Only the two sweeps follow the config's back end; the rest needs no GPU.
SWEEPS = {**config["solver"], "backend": config["backend"], "device": config["device"]}
ON_CPU = {**config["solver"], "backend": "numba"}
COMPARED = {**ON_CPU, "effort": config["comparison"]["effort"]}

# The tables that several jobs each compute a part of, with the names of the parts. The rule `gather` joins them.
PARTS = {
    "k_sweep": config["k_sweep"],
    "budget_sweep": config["budget_sweep"],
    "methods": METHODS,
    "files": METHODS,
    "gaps_timing": [f"{name}-{count}" for name, of in config["bounds"]["datasets"].items() for count in of["edges"]],
}

# The tables that the claims about quality are judged on, those of the two side studies included.
SECOND_EVIDENCE = ["k_sweep", "readings", "prior_losses", "prior_slopes", "methods"]
MEDIUM_EVIDENCE = ["readings", "methods"]
EVIDENCE = [
    *["k_sweep", "k_readings", "readings", "prior_losses", "prior_slopes", "methods", "baselines"],
    *(f"second_{name}" for name in SECOND_EVIDENCE),
    *(f"medium_{name}" for name in MEDIUM_EVIDENCE),
]
JUDGED = [f"{name}.csv" for name in ("claims", "claim_readings", *EVIDENCE)] + ["second_priors.json", "medium_priors.json"]

# About four solver jobs run at once, which is as many as the workflow has long ones.
THREADS = max(1, workflow.cores // 4)


wildcard_constraints:
    dataset=r"[a-z][a-z0-9_]*",
    method=r"[\w-]+",


def hold_output(folder):
    """Stop if another run is writing to `folder`. Runs with other output folders go on side by side."""
    from planar_bench.cli.reproduce import hold

    try:
        hold(Path(folder))
    except PlanarBenchError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)


def result(name):
    return f"{OUT}/results/{name}"


def results(*names):
    """Named inputs or outputs: the table of each name."""
    return {name: result(f"{name}.csv") for name in names}


def datasets(sample):
    """The folders that a `graphs` key of the config takes graphs from."""
    return [f"{OUT}/datasets/{name}" for name, count in sample.items() if count]


def judged_percents(dataset):
    """The budgets at which the readings run: those of the dataset's sweep, and those of the comparison."""
    sweep = config["budget_sweep"].get(dataset.removesuffix("_more"), {})
    return sorted({*sweep.get("percents", []), *config["comparison"]["percents"]})


def literal(value):
    """A parameter in which braces are no wildcards."""
    return lambda wildcards: value


def tables_of(*groups):
    """The names of the result files that groups of figures are drawn from."""
    return sorted({name for group in groups for needed in FIGURES[group].values() for name in needed})


def pictures(*groups):
    names = [name for group in groups for name in FIGURES[group]]
    return expand(f"{OUT}/figures/{{name}}.{{suffix}}", name=names, suffix=["png", "pdf"])


def reported(path, category):
    """An output that the report shows, under the caption of its name."""
    name = Path(path).stem
    return report(path, caption=str(ROOT / f"workflow/report/{name}.rst"), category=category, labels={"name": name})


def method_inputs(wildcards):
    return {"priors": PRIORS} if wildcards.method == "paper" else {}


def method_source(wildcards):
    return stamps(method_files(METHODS[wildcards.method]))


def method_settings(wildcards):
    return COMPARED if wildcards.method == "refined" else ON_CPU
