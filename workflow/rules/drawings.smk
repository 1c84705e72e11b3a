"""The graphs and partitions that the maps draw."""

DRAWN = config["drawings"]


rule partition_small:
    input:
        specimens=f"{OUT}/datasets/small",
        priors=PRIORS,
    output:
        **{table: result(f"small_{table}.csv") for table in ("nodes", "edges", "budget")},
    log:
        f"{OUT}/logs/partition_small.log",
    params:
        step="planar_bench.experiments.runs.drawings:small_graph",
        solver=ON_CPU,
        **DRAWN["small"],
    threads: THREADS
    script:
        JOB


rule partition_large:
    input:
        specimens=f"{OUT}/datasets/large",
    output:
        **{table: result(f"large_{table}.csv") for table in ("nodes", "edges")},
    log:
        f"{OUT}/logs/partition_large.log",
    params:
        step="planar_bench.experiments.runs.drawings:large_graph",
        solver=ON_CPU,
        edges=DRAWN["large"]["edges"],
        ks=DRAWN["large"]["ks"],
    threads: THREADS
    script:
        JOB


rule median_cases:
    input:
        specimens=[f"{OUT}/datasets/{size}" for size in DRAWN],
        methods=result("methods.csv"),
        priors=PRIORS,
    output:
        **{table: result(f"median_{table}.csv") for table in ("nodes", "edges", "facts")},
    log:
        f"{OUT}/logs/median_cases.log",
    params:
        step="planar_bench.experiments.runs.drawings:median_cases",
        chosen={size: {key: DRAWN[size].get(key) for key in ("edges", "percent")} for size in DRAWN},
        solver=COMPARED,
    threads: THREADS
    script:
        JOB
