"""Time and memory. A measuring rule takes every core, so that it runs alone."""

TIMING = config["timing"]


rule timing_graphs:
    output:
        directory(f"{OUT}/timing_graphs"),
    log:
        f"{OUT}/logs/timing_graphs.log",
    params:
        step="workflow.steps.datasets:write_sizes",
        folder=lambda wildcards, output: output[0],
        sizes=TIMING["sizes"],
        seed=config["solver"]["seed"],
    script:
        JOB


rule timing_scaling:
    input:
        specimens=rules.timing_graphs.output,
    output:
        times=result("timing_scaling.csv"),
        machine=result("timing_machine.json"),
    log:
        f"{OUT}/logs/timing_scaling.log",
    params:
        step="planar_bench.experiments.timing.complexity:scaling",
        repeats=TIMING["repeats"],
        solver=config["solver"],
        device=config["device"],
        **TIMING["scaling"],
    threads: workflow.cores
    resources:
        gpu=config["gpus"],
    script:
        JOB


rule timing_workers:
    input:
        specimens=rules.timing_graphs.output,
    output:
        times=result("timing_workers.csv"),
        models=result("timing_models.csv"),
    log:
        f"{OUT}/logs/timing_workers.log",
    params:
        step="planar_bench.experiments.timing.complexity:workers",
        repeats=TIMING["repeats"],
        solver=config["solver"],
        **TIMING["workers"],
    threads: workflow.cores
    script:
        JOB


rule timing_memory:
    input:
        specimens=rules.timing_graphs.output,
    output:
        result("timing_memory.csv"),
    log:
        f"{OUT}/logs/timing_memory.log",
    params:
        step="planar_bench.experiments.timing.complexity:memory",
        solver=config["solver"],
    threads: workflow.cores
    script:
        JOB


rule timing_methods:
    input:
        specimens=datasets(TIMING["methods"]["graphs"]),
        priors=PRIORS,
    output:
        result("timing_methods.csv"),
    log:
        f"{OUT}/logs/timing_methods.log",
    params:
        step="planar_bench.experiments.timing.complexity:method_times",
        methods=literal(METHODS),
        _sources=literal(stamps(method_files(*METHODS.values()))),
        repeats=TIMING["repeats"],
        solver=COMPARED,
        **TIMING["methods"],
    threads: workflow.cores
    script:
        JOB


rule claims_timing:
    input:
        **{name: result(f"timing_{name}.csv") for name in ("scaling", "workers", "memory", "methods")},
    output:
        **results("claims_timing", "claim_readings_timing"),
    log:
        f"{OUT}/logs/claims_timing.log",
    params:
        step="planar_bench.experiments.claims.speed:judge_timing",
    script:
        JOB
