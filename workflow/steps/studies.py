"""Two side studies. Each makes its own graphs, fits the priors to others of their kind, and runs the experiments."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

import priors
from planar_bench.experiments.claims.statements import CLAIMED_PERCENTS, MEDIUM, RECOMPUTED, SAMPLED
from planar_bench.experiments.runs.drawings import large_graph
from planar_bench.experiments.runs.prior_checks import check_priors
from planar_bench.experiments.runs.readings import run_readings
from planar_bench.experiments.runs.side_by_side import exact_recomputed, run_method
from planar_bench.experiments.runs.sweeps import k_sweep
from planar_bench.experiments.runs.variants import DEFAULT
from planar_bench.experiments.specimens import Specimen, spread
from planar_bench.experiments.tables import stack
from workflow.steps.datasets import specimens_of
from workflow.steps.fitting import fit, generated_runs

Settings = Mapping[str, Any]


def second_generator(
    family: str,
    graphs: Mapping[str, int],
    skip: Mapping[str, Sequence[str]],
    main: Settings,
    methods: Sequence[str],
    priors_file: str,
    solver: Settings,
) -> dict[str, pd.DataFrame]:
    """The evidence for the claims about quality, under the default reading, with `family` as the generator.

    `main` has the config's sections for the paper's two sets. Their sizes, values of k and budgets are used here too.
    """
    training = {scale: {**recipe, "family": family} for scale, recipe in main["training"].items()}
    path, slopes = _own_priors(training, ["degree"], priors_file, solver)
    sets = {name: specimens_of(name, {**main["datasets"][name], "family": family}, solver["seed"]) for name in graphs}
    specimens = [one for name, members in sets.items() for one in spread(members, {name: graphs[name]})]
    sweeps = [
        k_sweep(own, solver=solver, **sweep)
        for name, sweep in main["k_sweep"].items()
        if (own := [one for one in specimens if one.dataset == name])
    ]
    percents = {name: _claimed(main["percents"][name]) for name in graphs}
    checked = main["prior_checks"]
    alpha_percents = {name: _claimed(values) for name, values in checked["alpha_percents"].items()}
    checks = check_priors(specimens, graphs, checked["percents"], alpha_percents, path, solver, [DEFAULT])
    return {
        "k_sweep": stack(sweeps),
        "readings": run_readings(specimens, [graphs], percents, {}, path, solver, [DEFAULT])["readings"],
        "prior_losses": checks["prior_losses"],
        "prior_slopes": slopes,
        "methods": _rivals(specimens, methods, skip, _claimed(main["compared"]), solver),
        **large_graph(sets["small"], main["drawn_edges"], [2], solver),
    }


def exact_betweenness(
    recipe: Settings, percents: Sequence[float], methods: Sequence[str], priors_file: str, solver: Settings
) -> dict[str, pd.DataFrame]:
    """Every reading against the baselines, on graphs small enough to recompute betweenness exactly at each removal.

    The attack that samples its sources runs too, which measures what sampling costs it.
    """
    path, _ = _own_priors({MEDIUM: recipe}, ["degree", "remaining"], priors_file, solver)
    specimens, percents = specimens_of(MEDIUM, {**recipe, "name": MEDIUM}, solver["seed"]), _claimed(percents)
    runs = run_readings(specimens, [{MEDIUM: len(specimens)}], {MEDIUM: percents}, {}, path, solver)
    rivals = [
        _rivals(specimens, methods, {MEDIUM: [RECOMPUTED]}, percents, solver),
        run_method(specimens, SAMPLED, RECOMPUTED, percents, solver),
        exact_recomputed(specimens, percents, solver),
    ]
    return {"readings": runs["readings"], "methods": stack(rivals)}


def _own_priors(
    training: Mapping[str, Settings], growths: Sequence[str], path: str, solver: Settings
) -> tuple[Path, pd.DataFrame]:
    """Fit and write the priors. Return their file, and the held-out predictions of the slope."""
    fitted = fit([generated_runs(scale, recipe, solver, growths) for scale, recipe in training.items()])
    priors.write_priors(fitted["priors"], path)
    return Path(path), fitted["prior_slopes"]


def _rivals(
    specimens: Sequence[Specimen],
    methods: Sequence[str],
    skip: Mapping[str, Sequence[str]],
    percents: Sequence[float],
    solver: Settings,
) -> pd.DataFrame:
    """The baselines, and `refined` at fast effort, which supplies the ideal control."""
    chosen = {name: [one for one in specimens if name not in skip.get(one.dataset, ())] for name in methods}
    tables = [run_method(own, name, name, percents, solver) for name, own in chosen.items() if own]
    return stack([*tables, run_method(specimens, "refined-fast", "refined", percents, {**solver, "effort": "fast"})])


def _claimed(percents: Sequence[float]) -> list[float]:
    least, most = CLAIMED_PERCENTS
    return [percent for percent in percents if least <= percent <= most]
