"""The targets `compare`, `ablation` and `scale`. The timed rules take every core, so that they run alone."""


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
