"""The table of figures. The Snakefile reads it, so it imports nothing.

Each group is a module of this package and one job. Each figure is a function there, which takes the named result
files in order, and has a caption in workflow/report/.
"""

_SMALL = ("small_nodes.csv", "small_edges.csv")
_LARGE = ("large_nodes.csv", "large_edges.csv")
_MACHINE = "timing_machine.json"

FIGURES: dict[str, dict[str, tuple[str, ...]]] = {
    "maps": {
        "figure_1": _SMALL,
        "figure_2": (*_SMALL, "small_budget.csv"),
        "figure_3": _SMALL,
        "figure_5": _LARGE,
        "generators": (*_SMALL, "second_nodes.csv", "second_edges.csv"),
        "paper_and_refined": ("median_nodes.csv", "median_edges.csv", "median_facts.csv"),
    },
    "trends": {
        "figure_4": ("k_sweep.csv",),
        "figure_6": ("k_sweep.csv",),
        "budgets": ("budget_sweep.csv",),
        "settings": ("settings.csv",),
    },
    "fits": {
        "prior_fits": ("prior_slopes.csv", "prior_alphas.csv", "priors.json"),
        "cut_growth": ("k_sweep.csv", "priors.json"),
        "prior_models": ("prior_checks.csv", "prior_alphas.csv"),
    },
    "methods": {"methods": ("methods.csv",), "exact_betweenness": ("medium_readings.csv", "medium_methods.csv")},
    "timing": {
        "timing_size": ("timing_scaling.csv", "timing_memory.csv", _MACHINE),
        "timing_settings": ("timing_scaling.csv", _MACHINE),
        "timing_workers": ("timing_workers.csv", "timing_models.csv", _MACHINE),
        "timing_methods": ("timing_methods.csv", _MACHINE),
    },
    "gaps": {"gaps": ("gaps.csv",)},
    "compare": {
        "performance_profile": ("compare.csv",),
        "timing_quality": ("compare.csv", "compare_timing.csv"),
    },
    "files": {"files": ("files.csv",)},
}

# The groups of the default target. Any other is drawn only when a target asks for it.
DEFAULT_GROUPS = ("maps", "trends", "fits", "methods", "timing")
