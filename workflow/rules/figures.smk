"""A rule draw_GROUP for each group in paper_figures/catalogue.py, and the report's pages."""

CATEGORIES = {"maps": "Partitions", "fits": "Priors", "files": "Your files"}

for group_name in FIGURES:

    rule:
        name:
            f"draw_{group_name}"
        input:
            files=[result(name) for name in tables_of(group_name)],
        output:
            [
                reported(path, CATEGORIES.get(group_name, group_name.capitalize())) if path.endswith(".png") else path
                for path in pictures(group_name)
            ],
        log:
            f"{OUT}/logs/draw_{group_name}.log",
        params:
            step="paper_figures.draw:draw_group",
            group=group_name,
            folder=f"{OUT}/figures",
        script:
            JOB


rule report_pages:
    input:
        _tables=[result(name) for name in ("claims.csv", "claim_readings.csv", "timing_machine.json")],
        _timing=list(rules.claims_timing.output),
    output:
        [reported(f"{OUT}/report/{name}.html", "Claims") for name in ("claims", "provenance")],
    log:
        f"{OUT}/logs/report_pages.log",
    params:
        step="planar_bench.experiments.publishing.summaries:report_pages",
        results=f"{OUT}/results",
        folder=f"{OUT}/report",
        settings=lambda wildcards: {key: config[key] for key in config if key not in ("out", "project", "gpus")},
    script:
        JOB


rule article:
    """The article and its appendix, with this run's numbers and figures, as one file."""
    input:
        _tables=[result(name) for name in (*JUDGED, *tables_of(*DEFAULT_GROUPS))],
        _timing=list(rules.claims_timing.output),
        _pictures=pictures(*DEFAULT_GROUPS),
    output:
        f"{OUT}/article.html",
    log:
        f"{OUT}/logs/article.log",
    params:
        step="planar_bench.experiments.publishing.article:write_article",
        run=OUT,
        texts=literal(TEXTS),
        _edits=literal(stamps(sorted(Path(TEXTS).iterdir()))),
        published=literal(f"{PROJECT}/results"),
    script:
        JOB
