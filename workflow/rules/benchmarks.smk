"""The targets `compare`, `ablation`, `scale` and `leaderboard`. Timed rules take every core, so that they run alone."""

import re


rule compare:
    input:
        pictures("compare"),


rule compare_methods:
    input:
        cases=datasets(config["compare"]["graphs"]),
    output:
        table=result("compare.csv"),
        times=result("compare_timing.csv"),
    log:
        f"{OUT}/logs/compare.log",
    params:
        step="planar_bench.experiments.comparisons.compare:compare",
        solver=ON_CPU,
        **{key: literal(value) for key, value in config["compare"].items()},
    threads: workflow.cores
    script:
        JOB


rule ablation:
    input:
        cases=datasets(config["ablation"]["graphs"]),
    output:
        result("ablation.csv"),
    log:
        f"{OUT}/logs/ablation.log",
    params:
        step="planar_bench.experiments.comparisons.compare:ablation",
        solver={**ON_CPU, "effort": config["ablation"]["effort"]},
        **{key: literal(value) for key, value in config["ablation"].items() if key != "effort"},
    threads: workflow.cores
    script:
        JOB


use rule timing_graphs as scale_graphs with:
    output:
        directory(f"{OUT}/scale_graphs"),
    log:
        f"{OUT}/logs/scale_graphs.log",
    params:
        step="workflow.steps.datasets:write_sizes",
        folder=lambda wildcards, output: output[0],
        sizes=config["scale"]["sizes"],
        seed=config["solver"]["seed"],


rule scale:
    input:
        cases=rules.scale_graphs.output,
    output:
        result("scale_timing.csv"),
    log:
        f"{OUT}/logs/scale.log",
    params:
        step="planar_bench.experiments.timing.scale:scale",
        percent=config["scale"]["percent"],
        one_thread_at=config["scale"]["one_thread_at"],
        seed=config["solver"]["seed"],
    threads: workflow.cores
    script:
        JOB


BOARD = config["leaderboard"]
ENTRANTS = {re.sub(r"[^\w-]", "_", method): method for method in BOARD["methods"]}


rule leaderboard_run:
    output:
        f"{OUT}/leaderboard/{{method}}.json",
    log:
        f"{OUT}/logs/leaderboard_{{method}}.log",
    params:
        step="workflow.steps.leaderboard:run_method",
        method=lambda wildcards: ENTRANTS[wildcards.method],
        suite=BOARD["suite"],
        seeds=BOARD["seeds"],
        threads=BOARD["threads"],
        time_limit=lambda wildcards: BOARD["time_limits"].get(ENTRANTS[wildcards.method]),
        path=lambda wildcards, output: output[0],
        _source=lambda wildcards: stamps(method_files(ENTRANTS[wildcards.method])),
    threads: workflow.cores
    script:
        JOB


rule leaderboard:
    """Run each method that has no run in this folder yet, store the runs in the project, and rewrite its pages."""
    input:
        files=expand(rules.leaderboard_run.output, method=ENTRANTS),
    log:
        f"{OUT}/logs/leaderboard.log",
    params:
        step="workflow.steps.leaderboard:publish_runs",
        project=PROJECT,
    localrule: True
    script:
        JOB


rule leaderboard_page:
    """Rewrite the pages from the stored runs and records, with no solver run."""
    log:
        f"{OUT}/logs/leaderboard_page.log",
    params:
        step="workflow.steps.leaderboard:publish_runs",
        project=PROJECT,
    localrule: True
    script:
        JOB
