"""The targets that read or write the published results. No other rule depends on them, so a fresh clone recomputes."""

PUBLISHED = f"{PROJECT}/results"
REPEATABLE = sorted({*JUDGED, *(name for name in tables_of(*DEFAULT_GROUPS) if "timing" not in name)})


def redrawable(group):
    """A group's figures whose tables are published. If a default group has none, all, so that the error names them."""
    found = [name for name, tables in FIGURES[group].items() if all(Path(PUBLISHED, one).exists() for one in tables)]
    return found or (list(FIGURES[group]) if group in DEFAULT_GROUPS else [])


def redrawn(*groups):
    names = [name for group in groups for name in redrawable(group)]
    return expand(f"{OUT}/redrawn/{{name}}.{{suffix}}", name=names, suffix=["png", "pdf"])


REDRAWN = list(filter(redrawable, FIGURES))


rule figures:
    """Redraw from the published tables alone."""
    input:
        redrawn(*REDRAWN),


for group_name in REDRAWN:

    rule:
        name:
            f"redraw_{group_name}"
        input:
            files=sorted({f"{PUBLISHED}/{one}" for name in redrawable(group_name) for one in FIGURES[group_name][name]}),
        output:
            redrawn(group_name),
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
    """Copy the tables and pictures into the project, and rewrite the article and the tables in its docs."""
    input:
        _made=rules.all.input,
    log:
        f"{OUT}/logs/publish.log",
    params:
        step="planar_bench.experiments.publishing.publish:publish",
        run=OUT,
        texts=literal(TEXTS),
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
