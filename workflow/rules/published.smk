"""The targets that read or write the published results. No other rule does, so a fresh clone recomputes everything."""

PUBLISHED = f"{PROJECT}/results"
REPEATABLE = ["claims.csv", *(name for name in tables_of(*DEFAULT_GROUPS) if "timing" not in name)]
REDRAWN = [
    name
    for name in FIGURES
    if name in DEFAULT_GROUPS or all(Path(PUBLISHED, table).exists() for table in tables_of(name))
]


rule figures:
    """Redraw from the published tables alone."""
    input:
        pictures(*REDRAWN, folder="redrawn"),


for group_name in REDRAWN:

    rule:
        name:
            f"redraw_{group_name}"
        input:
            files=[f"{PUBLISHED}/{name}" for name in tables_of(group_name)],
        output:
            pictures(group_name, folder="redrawn"),
        log:
            f"{OUT}/logs/redraw_{group_name}.log",
        params:
            step="paper_figures.draw:draw_group",
            group=group_name,
            folder=f"{OUT}/redrawn",
        script:
            JOB


rule verify:
    """Compare the default target's results, timings apart, with the published ones."""
    input:
        files=[result(name) for name in REPEATABLE],
    log:
        f"{OUT}/logs/verify.log",
    params:
        step="planar_bench.experiments.publishing.verify:verify",
        published=PUBLISHED,
    localrule: True
    script:
        JOB


rule publish:
    """Copy the tables and pictures into the project, and rewrite the tables in its docs."""
    input:
        _made=rules.all.input,
    log:
        f"{OUT}/logs/publish.log",
    params:
        step="planar_bench.experiments.publishing.publish:publish",
        run=OUT,
        project=PROJECT,
    localrule: True
    script:
        JOB


rule ship_priors:
    """Make the fitted priors the library's default."""
    input:
        source=PRIORS,
    log:
        f"{OUT}/logs/ship_priors.log",
    params:
        step="planar_bench.experiments.publishing.publish:copy",
        target=f"{PROJECT}/planar_bench/paper/default_priors.json",
    localrule: True
    script:
        JOB
