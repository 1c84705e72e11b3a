"""The target `bounds`: each method's distance from a proved lower bound."""

BOUNDED = config["bounds"]["datasets"]


rule bounds:
    input:
        pictures("gaps"),
        result("gaps_timing.csv"),


rule gaps:
    input:
        cases=f"{OUT}/datasets/{{dataset}}",
    output:
        table=f"{OUT}/parts/gaps/{{dataset}}-{{edges}}.csv",
        times=f"{OUT}/parts/gaps_timing/{{dataset}}-{{edges}}.csv",
    log:
        f"{OUT}/logs/gaps_{{dataset}}-{{edges}}.log",
    params:
        step="workflow.steps.bounds:some_gaps",
        edges="{edges}",
        graphs=lambda wildcards: BOUNDED[wildcards.dataset]["graphs"],
        percents=lambda wildcards: BOUNDED[wildcards.dataset]["percents"],
        methods=literal(config["bounds"]["methods"]),
        _sources=literal(stamps(method_files(*config["bounds"]["methods"]))),
        solver={**ON_CPU, "effort": config["bounds"]["effort"]},
    threads: THREADS
    script:
        JOB


rule gap_tables:
    input:
        parts=[f"{OUT}/parts/gaps/{part}.csv" for part in PARTS["gaps_timing"]],
    output:
        **results("gaps", "gap_summary"),
    log:
        f"{OUT}/logs/gap_tables.log",
    params:
        step="workflow.steps.bounds:all_gaps",
    script:
        JOB
