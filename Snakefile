"""The reproduction: datasets, priors, experiments, claims and figures. Run it with `planar-bench reproduce`.

Rules only wire files. Each names its function in `params.step`, and workflow/steps/job.py calls it.
"""

from pathlib import Path

ROOT = Path(workflow.basedir)


configfile: ROOT / "config/config.yaml"


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"


rule all:
    input:
        pictures(*GROUPS),
        f"{OUT}/report/claims.html",


rule dataset:
    output:
        directory(f"{OUT}/datasets/{{dataset}}"),
    log:
        f"{OUT}/logs/dataset_{{dataset}}.log",
    params:
        step="workflow.steps.datasets:write_dataset",
        folder=lambda wildcards, output: output[0],
        recipe=lambda wildcards: config["datasets"][wildcards.dataset],
        seed=config["solver"]["seed"],
    script:
        JOB


include: "workflow/rules/priors.smk"


rule k_sweep:
    input:
        cases=f"{OUT}/datasets/{{dataset}}",
    output:
        f"{OUT}/parts/k_sweep/{{dataset}}.csv",
    log:
        f"{OUT}/logs/k_sweep_{{dataset}}.log",
    params:
        step="planar_bench.experiments.runs.sweeps:k_sweep",
        ks=lambda wildcards: config["k_sweep"][wildcards.dataset]["ks"],
        seeds=lambda wildcards: config["k_sweep"][wildcards.dataset]["seeds"],
        solver=SWEEPS,
    threads: THREADS
    resources:
        gpu=config["gpus"],
    script:
        JOB


rule budget_sweep:
    input:
        cases=f"{OUT}/datasets/{{dataset}}",
        priors=PRIORS,
    output:
        f"{OUT}/parts/budget_sweep/{{dataset}}.csv",
    log:
        f"{OUT}/logs/budget_sweep_{{dataset}}.log",
    params:
        step="planar_bench.experiments.runs.sweeps:budget_sweep",
        percents=lambda wildcards: config["budget_sweep"][wildcards.dataset]["percents"],
        solver=SWEEPS,
    threads: THREADS
    priority: 1
    resources:
        gpu=config["gpus"],
    script:
        JOB


rule settings:
    input:
        cases=datasets(config["settings"]["graphs"]),
        priors=PRIORS,
    output:
        result("settings.csv"),
    log:
        f"{OUT}/logs/settings.log",
    params:
        step="planar_bench.experiments.runs.sweeps:settings_sweep",
        solver=ON_CPU,
        **config["settings"],
    threads: THREADS
    script:
        JOB


for size, solver in (("small", ON_CPU), ("large", COMPARED)):

    rule:
        name:
            f"partition_{size}"
        input:
            cases=f"{OUT}/datasets/{size}",
            priors=PRIORS,
        output:
            **{table: result(f"{size}_{table}.csv") for table in ("nodes", "edges", "budget")},
        log:
            f"{OUT}/logs/partition_{size}.log",
        params:
            step=f"planar_bench.experiments.runs.drawings:{size}_graph",
            solver=solver,
            **config["drawings"][size],
        threads: THREADS
        script:
            JOB


rule method:
    input:
        unpack(method_inputs),
        cases=datasets(config["comparison"]["graphs"]),
    output:
        f"{OUT}/parts/methods/{{method}}.csv",
    log:
        f"{OUT}/logs/method_{{method}}.log",
    params:
        step="planar_bench.experiments.runs.side_by_side:on_datasets",
        label="{method}",
        method=lambda wildcards: METHODS[wildcards.method],
        graphs=config["comparison"]["graphs"],
        percents=config["comparison"]["percents"],
        solver=method_settings,
        _source=method_source,
    threads: lambda wildcards: workflow.cores if wildcards.method == "refined" else THREADS
    script:
        JOB


rule method_on_files:
    input:
        unpack(method_inputs),
    output:
        f"{OUT}/parts/files/{{method}}.csv",
    log:
        f"{OUT}/logs/files_{{method}}.log",
    params:
        step="planar_bench.experiments.runs.side_by_side:on_files",
        label="{method}",
        method=lambda wildcards: METHODS[wildcards.method],
        entries=literal(FILES),
        _files=literal(stamps(PATHS)),
        percents=config["comparison"]["percents"],
        solver=method_settings,
        _source=method_source,
    threads: THREADS
    script:
        JOB


rule gather:
    input:
        parts=lambda wildcards: [f"{OUT}/parts/{wildcards.table}/{part}.csv" for part in PARTS[wildcards.table]],
    output:
        result("{table}.csv"),
    log:
        f"{OUT}/logs/gather_{{table}}.log",
    wildcard_constraints:
        table="|".join(PARTS),
    params:
        step="planar_bench.experiments.tables:stack",
        _order=lambda wildcards: list(PARTS[wildcards.table]),
    script:
        JOB


rule claims:
    input:
        **results("k_sweep", "budget_sweep", "prior_checks", "prior_slopes", "prior_alphas", "methods"),
    output:
        result("claims.csv"),
    log:
        f"{OUT}/logs/claims.log",
    params:
        step="planar_bench.experiments.claims.quality:judge_claims",
    script:
        JOB


include: "workflow/rules/timing.smk"
include: "workflow/rules/bounds.smk"
include: "workflow/rules/benchmarks.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/published.smk"
