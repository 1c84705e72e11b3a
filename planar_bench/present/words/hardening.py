"""What a defence achieves, in words."""

from planar_bench.present.words import wording
from planar_bench.present.words.names import Names
from planar_bench.present.words.summary import listing, network_fact
from planar_bench.present.words.text import SHOWN, aligned, amount, counted, percent
from planar_bench.problem.hardening import Hardening
from planar_bench.problem.result import Result

# What to do about each thing that can end the search early.
REMEDIES = {
    "effort": "The search used up its effort: a higher --effort, or --method exact, goes further.",
    "time limit": "The search reached its time limit.",
    "interrupt": "The search was interrupted, so the steps may look better than they are.",
}


def describe_hardening(hardening: Hardening, verbose: bool = False, rest: str = "--out") -> str:
    """The result, what is proved, the steps, and the attacks before and after. `rest` says where whole lists are."""
    names = Names(hardening.graph)
    sections = [
        "\n".join([headline(hardening), *guarantee(hardening)]),
        aligned(_facts(hardening, verbose)),
        _steps(hardening, names, rest),
        _attack(hardening.before, "before" if hardening.steps else "as things are", names, rest),
        _attack(hardening.after, "after", names, rest) if hardening.steps else "",
        hardening.graph.objective.words.caveat,
    ]
    return "\n\n".join(filter(None, sections))


def headline(hardening: Hardening) -> str:
    """The result in a sentence."""
    graph, before, after = hardening.graph, hardening.before, hardening.after
    words, start = graph.objective.words, wording.value_text(graph, before.value)
    share = f"{percent(after.share)} of {words.whole}"
    if not hardening.steps:
        return (
            f"Nothing is chosen for protection. After the worst attack, {words.subject} {words.has} {start}, {share}."
        )
    protecting = f"Protecting {len(hardening.steps):,} of {counted(len(graph.costs), graph.kind.noun)}"
    if _is_priced(hardening):
        protecting += f", at a cost of {amount(hardening.cost)},"
    change = "raises" if after.value > before.value else "cuts"
    return (
        f"{protecting} {change} {words.subject} after the worst attack from {start} to {amount(after.value)}, {share}."
    )


def guarantee(hardening: Hardening) -> list[str]:
    """What is proved about the defence. The figures are not rounded, as that could make them untrue."""
    graph, after = hardening.graph, hardening.after
    objective, words = graph.objective, graph.objective.words
    sparing = f" that spares the {kept}" if (kept := wording.protection(after.graph)) else ""
    choice = (
        f"choice costing {hardening.protect:,.15g} or less"
        if _is_priced(hardening)
        else f"choice of {_allowance(hardening)}"
    )
    if after.optimal:
        lines = [f"No attack within the budget{sparing} leaves {words.better}."]
    else:
        lines = ["That holds against the attacks found; a worse one may exist."]
        if after.bound is not None:
            side = "above" if objective.maximised else "below"
            lines.append(f"No attack within the budget{sparing} gets {words.subject} {side} {after.bound:,}.")
    if hardening.optimal:
        lines.append(f"No other {choice} does better: this defence is optimal.")
    elif hardening.best_possible == after.value:
        lines.append(f"Against those attacks, no other {choice} does better.")
    else:
        side = "below" if objective.maximised else "above"
        proved = hardening.best_possible != after.before
        limit = f", but no {choice} holds {words.subject} {side} {hardening.best_possible:,}" if proved else ""
        lines.append(f"A better defence may exist{limit}.")
    if "stopped" in hardening.details:
        lines.append(REMEDIES[hardening.details["stopped"]])
    return lines


def _is_priced(hardening: Hardening) -> bool:
    return bool(hardening.details.get("protect_is_cost"))


def _allowance(hardening: Hardening) -> str:
    if _is_priced(hardening):
        return f"a cost of {amount(hardening.protect)}"
    return counted(int(hardening.protect), hardening.graph.kind.noun)


def _facts(hardening: Hardening, verbose: bool) -> list[tuple[str, str]]:
    before, kept = hardening.before, wording.protection(hardening.graph)
    return [
        network_fact(hardening.graph),
        ("Method", f"{before.method}, seed {before.seed}"),
        ("Attack", f"a budget of {wording.question(before)[1]}"),
        ("Protect", f"up to {_allowance(hardening)}" + f", besides the {kept} of the input" * bool(kept)),
        *[("Attacks solved", f"{hardening.details['attacks']:,}"), ("Time", f"{hardening.seconds:.2f} s")] * verbose,
    ]


def _steps(hardening: Hardening, names: Names, rest: str) -> str:
    if not hardening.steps:
        return ""
    graph, shown = hardening.graph, hardening.steps[:SHOWN]
    words = graph.objective.words
    figures = {
        "Step": [str(count + 1) for count in range(len(shown))],
        words.short: [amount(step.attack.value) for step in shown],
        "Share": [f"{step.attack.share:.1%}" for step in shown],
    }
    if _is_priced(hardening):
        figures["Cost to protect"] = [amount(step.cost) for step in shown]
    title = f"What to protect, and {words.subject} after the worst attack found at each step:"
    return f"{title}\n{listing(names, hardening.indices, figures, rest)}"


def _attack(attack: Result, when: str, names: Names, rest: str) -> str:
    graph, rows = attack.graph, attack.ranking.rows
    title = f"The worst attack {when}" if attack.optimal else f"The worst attack found {when}"
    if not len(rows):
        return f"{title} does no harm."
    outcome = f"{graph.objective.words.subject} {graph.objective.words.has} {wording.value_text(graph, attack.value)}"
    return f"{title} removes {counted(len(rows), graph.kind.noun)}, and {outcome}:\n{listing(names, rows, {}, rest)}"
