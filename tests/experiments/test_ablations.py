import pytest

from generators import generate
from planar_bench import Graph, Options
from planar_bench.experiments.comparisons.ablations import ABLATIONS, by_recipe
from planar_bench.experiments.comparisons.compare import ablation
from planar_bench.experiments.specimens import Specimen


def test_the_table_shows_that_moves_of_clusters_matter():
    specimen = Specimen("large", "one", generate("planar", 800, 1500, 0))
    table = ablation([specimen], {"large": 1}, [], [4], {"effort": "fast", "threads": 1}).set_index("without")
    assert table.index.tolist() == list(ABLATIONS)
    assert table.ratio.tolist() == (table.lcc / table.lcc["nothing"]).tolist()
    assert table.ratio["moves of clusters"] > 1.1 and (table.lcc < 400).all()


@pytest.mark.parametrize(("remove", "budgets"), [("links", [60]), ("nodes", [12, 60])])
def test_every_ablation_changes_the_search_in_its_own_way(remove, budgets):
    graph = Graph.from_edges(generate("planar", 300, 560, 0).edges, remove=remove)

    def course(recipe):
        answers = [by_recipe(graph, budget, Options(effort="fast", threads=1), recipe) for budget in budgets]
        return tuple((answer.details["work"], *answer.indices.tolist()) for answer in answers)

    assert course(ABLATIONS["nothing"]) == course(ABLATIONS["nothing"])
    assert len({course(recipe) for recipe in ABLATIONS.values()}) == len(ABLATIONS)
