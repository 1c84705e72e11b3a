"""Fitting g_θ and s(t) on graphs apart from the datasets, and checking them on the datasets."""

FOLDER = config["priors"]["folder"]
TRAINING = [f"{OUT}/parts/training/{scale}.csv" for scale in config["priors"]["training"]]


rule training_runs:
    output:
        f"{OUT}/parts/training/{{scale}}.csv",
    log:
        f"{OUT}/logs/training_{{scale}}.log",
    params:
        step="workflow.steps.fitting:generated_runs",
        scale="{scale}",
        recipe=lambda wildcards: config["priors"]["training"][wildcards.scale],
        solver=ON_CPU,
    threads: THREADS
    priority: 2
    script:
        JOB


rule folder_runs:
    output:
        f"{OUT}/parts/folder_runs.csv",
    log:
        f"{OUT}/logs/folder_runs.log",
    params:
        step="workflow.steps.fitting:folder_runs",
        folder=literal(FOLDER),
        _graphs=literal(stamps(sorted(filter(Path.is_file, Path(FOLDER).glob("*")))) if FOLDER else []),
        solver=ON_CPU,
    threads: workflow.cores
    script:
        JOB


rule fit_priors:
    input:
        parts=rules.folder_runs.output if FOLDER else TRAINING,
    output:
        priors=PRIORS,
        **results("prior_slopes", "prior_alphas"),
    log:
        f"{OUT}/logs/fit_priors.log",
    params:
        step="workflow.steps.fitting:fit",
    priority: 2
    script:
        JOB


rule priors:
    """Refit the priors and nothing else, and show them beside the shipped ones."""
    input:
        priors=PRIORS,
        **results("prior_slopes", "prior_alphas"),
    log:
        f"{OUT}/logs/priors.log",
    params:
        step="workflow.steps.fitting:describe",
        folder=f"{OUT}/refit",
    localrule: True
    script:
        JOB


rule prior_checks:
    input:
        specimens=datasets(config["prior_checks"]["graphs"]),
        priors=PRIORS,
    output:
        **results("prior_checks", "prior_losses"),
    log:
        f"{OUT}/logs/prior_checks.log",
    params:
        step="planar_bench.experiments.runs.prior_checks:check_priors",
        solver=ON_CPU,
        **config["prior_checks"],
    threads: THREADS
    priority: 1
    script:
        JOB
