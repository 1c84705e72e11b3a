"""The targets `compare`, `ablation`, `scale` and the leaderboards. Timed rules take every core, so that they run alone."""

import re


def fingerprints(*methods):
    """A parameter that changes with the code of `methods`, built in or not."""
    from planar_bench.benchmark import Entrant

    return [Entrant.of_method(method, 1).fingerprint() for method in methods]


def network_stamps(target):
    return lambda wildcards: stamps(name for name in config[target]["networks"] if Path(name).exists())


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
        folder=f"{OUT}/compare",
        _code=lambda wildcards: fingerprints(*config["compare"]["methods"]),
        _networks=network_stamps("compare"),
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
        _networks=network_stamps("ablation"),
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


BOARDS = ("leaderboard", "node_leaderboard")
ENTRANTS = {board: {re.sub(r"[^\w-]", "_", method): method for method in config[board]["methods"]} for board in BOARDS}


def entrant(wildcards):
    return ENTRANTS[wildcards.board][wildcards.entrant]


def seeds_of(wildcards):
    board = config[wildcards.board]
    return board.get("seeds_by_method", {}).get(entrant(wildcards), board["seeds"])


rule leaderboard_run:
    output:
        f"{OUT}/{{board}}/{{entrant}}.json",
    log:
        f"{OUT}/logs/{{board}}_{{entrant}}.log",
    wildcard_constraints:
        board="|".join(BOARDS),
        entrant=r"[\w-]+",
    params:
        step="workflow.steps.leaderboard:run_method",
        method=entrant,
        suite=lambda wildcards: config[wildcards.board]["suite"],
        seeds=seeds_of,
        threads=lambda wildcards: config[wildcards.board]["threads"],
        time_limit=lambda wildcards: config[wildcards.board]["time_limits"].get(entrant(wildcards)),
        path=lambda wildcards, output: output[0],
        _source=lambda wildcards: fingerprints(entrant(wildcards)),
    threads: workflow.cores
    script:
        JOB


rule leaderboard:
    """Run each method that has no run of its present code in this folder, store the runs in the project, and rewrite its pages."""
    input:
        files=expand(rules.leaderboard_run.output, board="leaderboard", entrant=ENTRANTS["leaderboard"]),
    log:
        f"{OUT}/logs/leaderboard.log",
    params:
        step="workflow.steps.leaderboard:publish_runs",
        project=PROJECT,
    localrule: True
    script:
        JOB


use rule leaderboard as node_leaderboard with:
    input:
        files=expand(rules.leaderboard_run.output, board="node_leaderboard", entrant=ENTRANTS["node_leaderboard"]),
    log:
        f"{OUT}/logs/node_leaderboard.log",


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
