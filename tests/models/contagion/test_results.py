"""What the general model's results say and show, and that all of it is about the same runs."""

import io
import json
import re
import shlex
from collections import Counter

import networkx as nx
import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from epiexp import Contagion, InputError, simulate, sweep
from epiexp.analysis.recipes import Recipe
from epiexp.charts import network, style
from epiexp.cli import main
from epiexp.core.tables import to_csv
from epiexp.models.contagion import runs
from epiexp.models.contagion.built_in import BUILT_IN, rule_of
from epiexp.models.contagion.model import MODEL
from epiexp.models.contagion.vocabulary import state_styles
from epiexp.networks.kinds import KINDS
from tests.helpers.rules import rule_texts
from tests.helpers.stats import assert_mean

EIGHT = "S -> E by I, A: beta; E -> I: sigma; E -> A: 0.1; A -> R: gamma; I -> H: 0.05; I -> R: gamma; H -> D: 0.03"
EIGHT += "; H -> R after 10; S -> V: 0.01 from 20"
BOTH = {"lockdown": 0.7, "immunized": 0.3, "immunization_step": 20}


def test_the_summary_of_a_run_that_can_be_followed_by_hand():
    """Along a chain, everyone is infected a step after their neighbour falls ill, and is ill for three steps."""
    text = "Well -> Exposed by Ill: 9; Exposed -> Ill after 1; Ill -> Over after 3"
    result = simulate(Contagion(rule=text, network=nx.path_graph(5), first_cases=[0], capacity=0.2, steps=12), 1)
    table = result.table()
    assert list(table) == ["run", "step", "Well", "Exposed", "Ill", "Over", "immunized", "new_cases"]
    assert table.Ill.tolist() == [1, 1, 2, 1, 2, 1, 2, 1, 2, 1, 1, 0, 0]
    assert table.new_cases.tolist() == [1, 1, 0, 1, 0, 1, 0, 1, 0, 0, 0, 0, 0]
    by_state = {"Well": (0.8, 0.8, 0), "Exposed": (0.8, 0.2, 0), "Ill": (1, 0.4, 0), "Over": (1, 1, 1)}
    assert result.summary() == pytest.approx(
        {"peak_infected": 0.4, "peak_step": 2, "final_size": 1, "endemic": 1 / 15, "duration": 10}
        | {"steps_over_capacity": 4, "steps_closed": 0, "r0": 27}
        | {
            f"{kind}_{state}": by_state[state][at]
            for state in by_state
            for at, kind in enumerate(["ever", "peak", "last"])
        }
    )
    people = result.people(run=0)
    assert (people.infected_at.tolist(), people.recovered_at.tolist()) == ([0, 1, 3, 5, 7], [3, 5, 7, 9, 11])
    assert result.transmissions().to_numpy().tolist() == [[1, 0, 1], [3, 1, 2], [5, 2, 3], [7, 3, 4]]
    assert simulate(result.scenario.changed({"capacity": 0}), 1).summary()["steps_over_capacity"] == 0


def test_the_final_size_counts_a_person_once():
    again = simulate(Contagion(rule="sis", population=50), 3)
    assert again.summary()["final_size"] <= 1 < 3 < again.table().new_cases.sum() / 150


@settings(max_examples=40)
@given(rule_texts, st.sampled_from(list(KINDS)), st.booleans(), st.sampled_from([0, 4]))
def test_the_table_the_people_the_arrows_and_the_words_are_of_the_same_run(text, kind, intervenes, day):
    interventions = {"lockdown": 0.5, "lockdown_start": 2, "lockdown_length": 4, "immunized": 0.2} if intervenes else {}
    scenario = Contagion(
        rule=text, network=kind, population=60, mean_degree=4, initial_infected=0.1, immunization_step=day, steps=20,
        **interventions,
    )  # fmt: skip
    result, rule = simulate(scenario, 3), scenario.parsed_rule
    table, animation, people = result.table().query("run == 2"), result.animation(2), result.people(2)
    names = [*rule.states, "immunized"]
    assert [np.bincount(row, minlength=len(names)).tolist() for row in animation.states] == table[names].values.tolist()
    assert people.state.tolist() == [names[state] for state in animation.states[-1]]
    assert people.infected_at.count() / 60 == result.by_run()["final_size"][2]

    cases = result.transmissions(2)
    passed = cases.dropna().to_numpy().tolist()
    spans = np.ptp(animation.layout.points[np.array(passed, int).reshape(-1, 3)[:, 1:]], axis=1).max(axis=1)
    assert [
        each for each, span in zip(passed, spans, strict=True) if kind != "lattice" or span < 0.5
    ] == animation.arrows.tolist()
    assert Counter(cases.step) == +Counter(dict(zip(table.step[1:], table.new_cases[1:], strict=True)))
    links = [frozenset(link) for link in animation.layout.links.tolist()]
    closed, graph = {links[at] for at in animation.closed_links}, result.network_of(2).to_networkx()
    for step, source, target in passed:
        assert graph.has_edge(source, target) and names[animation.states[step - 1, source]] != names[-1]
        before, after = (names[animation.states[at, target]] in rule.infected_states for at in (step - 1, step))
        assert after and not before
        assert not closed or not animation.closed[step - 1, 0] or {source, target} not in closed

    shown = [
        MODEL.sentence(result),
        MODEL.caption(result),
        *(m.as_text for m in MODEL.headline_metrics(result).values()),
    ]
    assert len(shown) <= 6 and not re.search(r"\bnan\b", " ".join(shown))
    assert len(
        {trace["name"] for trace in result.draw()["data"]} & {each.label for each in state_styles(rule).values()}
    ) == len(rule.states)


def test_credit_for_a_case_goes_by_weight():
    graph = nx.DiGraph([("light", "target", {"weight": 1}), ("heavy", "target", {"weight": 3})])
    graph.add_edge("none", "target", weight=0)
    scenario = Contagion(rule="si", network=graph, weighted=True, first_cases=["light", "heavy", "none"], steps=30)
    result = simulate(scenario, 300)
    sources = [result.transmissions(run).source.item() for run in range(300)]
    assert "none" not in sources
    assert_mean([source == "heavy" for source in sources], 0.75)


def test_risk_is_the_share_of_runs_that_infect_a_person():
    result = simulate(Contagion(network=nx.karate_club_graph(), first_cases=[9], **BOTH), 12)
    ever = np.mean([result.people(run).infected_at.notna() for run in range(12)], axis=0)
    assert result.people().risk.tolist() == pytest.approx(ever) and 0 < ever.mean() < 0.9


def test_a_sample_of_a_large_network_has_its_own_peoples_states_and_arrows():
    result = simulate(Contagion(rule="sir", population=4000, lockdown=0.5, steps=40), 1)
    animation, people = result.animation(0), result.people(0)
    drawn = animation.layout.people
    assert len(drawn) == 400 and ["SIR"[state] for state in animation.states[-1]] == people.state[drawn].tolist()
    passed = result.transmissions().query("source in @drawn and target in @drawn")
    assert drawn[animation.arrows[:, 1:]].tolist() == passed[["source", "target"]].values.tolist() != []
    assert len(animation.closed_links) / len(animation.layout.links) == pytest.approx(0.5, abs=0.08)


def test_closed_links_fade_while_the_lockdown_lasts_and_a_stricter_one_closes_more():
    mild, strict = (
        simulate(Contagion(lockdown=share, lockdown_start=5, lockdown_length=3, steps=9), 1) for share in (0.3, 0.7)
    )
    closed, links = strict.animation(0).closed_links, len(strict.animation(0).layout.links)
    assert set(mild.animation(0).closed_links) < set(closed) and len(closed) / links == pytest.approx(0.7, abs=0.04)
    shapes = strict.plot_network(step=5).layout.shapes
    assert [shapes[at].path.count("L") for at in (network.LINKS, network.CLOSED_LINKS)] == [
        links - len(closed),
        len(closed),
    ]
    frames = go.Figure(strict.plot_network().to_dict()).frames
    faded = [step for step, frame in enumerate(frames) if frame.layout.shapes[network.CLOSED_LINKS].opacity < 0.5]
    assert faded == [5, 6, 7] and shapes[network.CLOSED_LINKS].opacity < 0.5


def test_the_chart_compares_with_the_same_runs_without_the_interventions():
    usual, result = simulate(Contagion()), simulate(Contagion(capacity=0.12, **BOTH))
    assert go.Figure(result.plot(pinned=usual).to_dict()).data[0].legendgroup == "Pinned"
    drawn = {trace.name: trace for trace in result.plot().data}
    for name, each in (("Without either", usual), ("Infectious (I)", result)):
        assert drawn[name].y == pytest.approx(each.table().groupby("step").I.mean() / 400)
    assert set(drawn["Lockdown"].x) == {15, 45} and drawn["Vaccination"].x[0] == 20
    assert drawn["Capacity"].y == pytest.approx([0.12, 0.12])


@pytest.mark.parametrize(
    ("field", "values"),
    [
        ("beta", [0, 3]),
        ("lockdown", [0.05, 1]),
        ("lockdown_start", [0, 140]),
        ("lockdown_length", [1, 500]),
        ("immunization_step", [0, 150]),
        ("immunized", [0.01, 0.9]),
        ("capacity", [0.01, 1]),
    ],
)
def test_a_slider_moves_the_lines_and_changes_nothing_else_in_the_chart(field, values):
    """The stage would have to draw it afresh."""

    def frame(value):
        chart = simulate(Contagion(**{"capacity": 0.1, **BOTH, field: value}), 2).main_chart(None, {})
        assert not any(np.isnan(trace["y"]).any() for trace in chart["data"])
        return chart["layout"], [(trace["legendgroup"], trace["mode"], len(trace["x"])) for trace in chart["data"]]

    assert frame(values[0]) == frame(values[1])


def test_the_runs_without_an_intervention_are_simulated_once_for_all_its_settings(monkeypatch):
    simulated, spread = [], runs.spread
    monkeypatch.setattr(runs, "spread", lambda scenario, *more: simulated.append(scenario) or spread(scenario, *more))
    for changes in ({"lockdown_start": 3}, {"lockdown_start": 4}, {"lockdown_start": 4, "capacity": 0.1}):
        simulate(Contagion(lockdown=0.5, steps=9, **changes), 2, seed=987)
    assert [each.lockdown_steps for each in simulated] == [range(0), range(3, 9), range(4, 9)]


@pytest.mark.parametrize("rule", [*BUILT_IN, EIGHT])
@pytest.mark.parametrize("changes", [{}, {"lockdown": 0.5}, {"capacity": 0.1, **BOTH}], ids=str)
@pytest.mark.sampled(3)
def test_at_most_five_lines_show_at_first(rule, changes):
    result = simulate(Contagion(rule=rule, steps=25, **changes), 1)
    lines = [each for each in result.draw(shown_run=1)["data"] if each["mode"] == "lines" and "fill" not in each]
    assert min(len(lines), 4) <= len({each["legendgroup"] for each in lines if "visible" not in each}) <= 5


def test_states_look_as_their_roles_do_on_other_pages_and_no_two_alike():
    def looks(text):
        return {state: each[1:] for state, each in state_styles(rule_of(text)).items()}

    usual = [each[1:] for each in (style.SUSCEPTIBLE, style.INFECTED, style.RECOVERED)]
    german = looks("Gesund -> Krank by Krank: beta; Gesund -> Geimpft: 0.1; Krank -> Genesen: gamma")
    assert [german[state] for state in ("Gesund", "Krank", "Genesen")] == usual == [looks(EIGHT)[s] for s in "SIR"]
    assert looks("S -> I by I: beta; I -> D: 0.1")["D"] not in usual
    for text in (EIGHT, "S -> I by I: 1; " + "; ".join(f"S -> X{n}: 0.1" for n in range(6))):
        colors, _, shapes = zip(*looks(text).values(), strict=True)
        assert (
            len({*colors, style.IMMUNIZED.color}) == 9 and len(set(shapes)) >= 7 and set(shapes) <= set(network.SYMBOLS)
        )


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({}, r"The outbreak peaks on day 3\d, when 2\d% of people are infectious\."),
        ({"steps": 15}, "is still growing on day 15"),
        ({"beta": 0.03}, "never rises much above where it starts"),
        ({"initial_infected": 0}, "no first cases"),
        ({"first_cases": [3]}, r"It takes off in 1\d of 20 runs\. In this one, the outbreak peaks"),
        ({"rule": "sis"}, r"persists: 7\d% are infectious on an average day after day 112"),
        ({"rule": "sis", "beta": 0.02}, "dies out"),
        ({"rule": "sirs"}, r"peaks on day \d+ at \d+%, and 1\d% are infectious on an average"),
        ({"rule": "rumour"}, "The rumour peaks .* are telling it"),
        ({"rule": "threshold", "threshold": 0.1}, "By day 150, .* have joined in"),
        ({"lockdown": 0.7, "lockdown_start": 45}, r"With the lockdown, the peak stays at 2\d%"),
        ({"immunized": 1}, r"With the vaccination, the peak is 0% instead of 2\d%, and 0% instead of 9\d%"),
    ],
)
def test_the_sentence_says_what_happens(changes, words):
    assert re.search(words, MODEL.sentence(simulate(Contagion(**changes))))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"mean_degree": 0}, "nothing spreads"),
        ({"beta": 9}, "from S to E would need a chance of 1.5 per link"),
        ({"rule": "S -> I by I: beta; I -> R: 20 * gamma"}, "chance of 2 per day"),
        ({"rule": "S -> A by A: beta; S -> B by B: beta; C -> R: gamma"}, "Nobody can ever be in 'B', 'C', 'R'"),
        ({"rule": "S -> E by I: beta; E -> i: sigma; I -> R: gamma"}, "'i' and 'I' are two different states"),
        ({"rule": "threshold", "network": nx.karate_club_graph(), "weighted": True}, "weights have no effect"),
        (
            {"rule": "S -> I by I: beta; I -> R if 2 I", "network": nx.karate_club_graph(), "weighted": True},
            "'if' counts people, whatever the links' weights",
        ),
        ({"immunized": 0.99}, "initial cases are 4 and not 8"),
        ({"lockdown": 0.5}, "before the lockdown starts"),
        ({"immunized": 0.5, "immunization_step": 6}, "before the doses"),
    ],
)
def test_a_note_says_what_could_not_be_done_as_asked(changes, words):
    (note,) = simulate(Contagion(steps=5, **changes), 1).notes
    assert words in note


def test_only_the_fields_that_a_rule_uses_apply():
    def applying(**fields):
        scenario, optional = Contagion(**fields), {"beta", "gamma", "sigma", "omega", "threshold", "per_link"}
        return {name for name in optional if scenario.parameters()[name].applies(scenario)}

    assert applying(rule="sirs") == {"beta", "gamma", "omega", "per_link"}
    assert applying(rule="S -> I if threshold I: 2 * sigma") == {"threshold", "sigma"}


def test_a_connection_probability_replaces_the_number_of_contacts_but_not_for_a_stand_in():
    assert (Contagion(population=5, connection_probability=0.5).contacts, Contagion(population=10**6).contacts) == (
        2,
        6,
    )
    assert Contagion(population=1001, mean_degree=100).scaled_down(500, 10**6).contacts == pytest.approx(49.9)
    kinds = MODEL.network_comparison.scenarios(Contagion(network=nx.cycle_graph(50), connection_probability=1))
    assert [each.contacts for each in kinds.values()] == [2, 2]
    with pytest.raises(InputError, match="mean_degree must be at most population − 1"):
        Contagion(population=5)


def test_the_comparison_of_kinds_names_the_lowest_and_the_highest_peak():
    comparison = MODEL.network_comparison
    results = {label: simulate(each, 5) for label, each in comparison.scenarios(Contagion()).items()}
    peaks = sorted(f"{each.table().groupby('run').I.max().mean() / 400:.0%}" for each in results.values())
    assert re.search(
        rf"from {peaks[0]} \((lattice|small world)\) to {peaks[-1]} \(scale-free\)", comparison.sentence(results)
    )
    assert sorted(map(comparison.outcome, results.values())) == [f"peak {peak}" for peak in peaks]
    assert all(len(go.Figure(chart).data) == 5 for chart in comparison.charts([*results.values()]))
    figures = [go.Figure(chart) for chart in comparison.charts_of_the_ill([*results.values()])]
    assert all(len(figure.data) == 2 for figure in figures) and len({each.layout.yaxis.range for each in figures}) == 1


def test_the_exported_command_and_code_give_the_same_table_with_the_states_as_typed(tmp_path, capsys):
    scenario = Contagion(rule="Müde → Wach if 20% Wach; Wach → Müde by Müde, Wach: 0.5β", steps=20, **BOTH)
    recipe, file = Recipe(scenario, 2, 3, pinned=scenario.changed({"lockdown": 0})), tmp_path / "table.csv"
    main([*shlex.split(recipe.command())[1:], "--csv", str(file), "--interactive", str(tmp_path / "page.html")])
    exec(recipe.python(), names := {})
    assert file.read_bytes() == to_csv(names["table"]) and "steps_over_capacity" in capsys.readouterr().out
    assert list(pd.read_csv(io.BytesIO(file.read_bytes())))[2:4] == ["Müde", "Wach"]
    assert "Wach → Müde β" in (tmp_path / "page.html").read_text("utf-8")


def test_rules_can_be_swept_by_name_and_as_text(capsys):
    rules = ["sir", "S -> I by I: beta; I -> R by I, R: 0.3"]
    swept = sweep(Contagion(steps=30), rule=rules, beta=[0.3, 0.6], runs=2)
    assert {trace.name for trace in swept.plot().data} == {"Lasting immunity (SIR)", rules[1]}
    main([*shlex.split(Recipe(swept.scenario, 2, 1, varied=swept.values).command())[1:], "--json"])
    assert json.loads(capsys.readouterr().out) == swept.summary()
