"""Every rule must pass on tables from a world where the paper is right, and fail on one where it is wrong."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from planar_bench.experiments.claims.quality import BASELINES, judge_claims
from planar_bench.experiments.claims.speed import VARIABLES, judge_timing
from planar_bench.experiments.claims.verdicts import FAILS, HOLDS, UNTESTED, Claim, mean
from planar_bench.experiments.timing.complexity import fit_parallel_models


def rows(**levels):
    return pd.DataFrame(product(*levels.values()), columns=list(levels))


def quality_tables(right):
    graphs = {"dataset": ["small", "large"], "graph": [1, 2, 3]}
    ks = rows(**graphs, seed=[0, 1], k=[2, 3, 4, 6, 10])
    ks["nodes"] = np.where(ks.dataset == "small", 200, 201 if right else 10_000)
    ks["edges"] = ks.nodes * (2 + ks.graph / 10)
    noise = 1 if right else 1 + ks.seed
    ks["cut"] = noise * (10 * ks.k if right else ks.k.map({2: 10, 3: 50, 4: 45, 6: 55, 10: 52}))
    ks["lcc"] = ks.nodes / ks.k if right else noise * (ks.nodes / 2 + ks.k)
    budgets = rows(**graphs, budget=[1, 2, 4, 8])
    trend = budgets.budget ** (-1.0 if right else 1.0)
    budgets = budgets.assign(lcc=trend, efficiency=trend, path=np.where(budgets.budget < 3, "small", "large"))
    budgets["path"] += "-budget"
    checks = rows(**graphs, model=["paper"], path=["large-budget"], budget=[100], best_lcc=[10])
    checks = checks.assign(searched_downwards=not right, lcc=10 if right else 12, cost=99 if right else 50)
    fits = rows(**graphs, model=["paper"], actual=[2.0], predicted=[2.1 if right else 1.0])
    methods = rows(**graphs, percent=[5, 20], method=["paper", *BASELINES])
    wins = (methods.method == "paper") == right
    return ks, budgets, checks, fits, fits, methods.assign(lcc=np.where(wins, 10, 20), efficiency=np.where(wins, 2, 1))


def timing_tables(right):
    power = 1 if right else 2
    scaling = rows(backend=["numba"], variable=VARIABLES, value=[1, 2, 4, 8])
    workers = rows(window=[1, 3], repeat=[0, 1], workers=[1, 2])
    memory = rows(edges=[10, 100, 1000])
    methods = rows(dataset=["small"], graph=[1, 2], method=["paper", *BASELINES])
    return (
        scaling.assign(seconds=scaling.value**power),
        workers.assign(seconds=1 / workers.workers if right else 1.0),
        memory.assign(bytes=memory.edges**power),
        methods.assign(seconds=np.where((methods.method == "paper") == right, 1, 2)),
    )


@pytest.mark.parametrize(("right", "verdict"), [(True, HOLDS), (False, FAILS)])
def test_every_rule_can_go_either_way(right, verdict):
    claims = pd.concat([judge_claims(*quality_tables(right)), judge_timing(*timing_tables(right))])
    assert claims.claim.nunique() > 30
    assert claims.loc[claims.verdict != verdict, ["claim", "verdict"]].to_numpy().tolist() == [
        ["speed_up_gpu", UNTESTED]
    ]


def test_the_interval_is_students():
    values = [1.0, 2.5, 2.0, 4.0]
    estimate = mean([*values, np.nan])
    assert (estimate.low, estimate.high) == pytest.approx(tuple(stats.ttest_1samp(values, 0).confidence_interval()))


@pytest.mark.parametrize("values", [[0.5], [0.1, 1.5], []])
def test_weak_evidence_gives_no_verdict(values):
    assert Claim("name", "statement", "measure", below=1).judge("all", mean(values))["verdict"] == UNTESTED


def test_the_parallel_models_recover_known_constants():
    times = rows(edges=[1000], trees=[50], window=[1, 3, 9], workers=[1, 2, 4])
    wall = fit_parallel_models(times.assign(seconds=50_000 * (2e-6 + 1e-6 * times.window) / times.workers + 0.01))
    assert (wall["c1"], wall["c2"], wall["overhead"]) == pytest.approx((2e-6, 1e-6, 0.01))
    amdahl = fit_parallel_models(times.assign(seconds=times.window * (0.2 + 0.8 / times.workers)))
    assert amdahl["rho"] == pytest.approx(0.8)
