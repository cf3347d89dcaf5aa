"""The views of the general model's page."""

import streamlit as st

from epiexp.core.units import percent, three_digits
from epiexp.models.contagion import equations, mean_field, plots
from epiexp.models.contagion.result import ContagionResult
from epiexp.models.contagion.scenario import Contagion
from epiexp.models.contagion.theory import predictions
from epiexp.models.model import Model
from epiexp.models.networked.scenario import has_groups
from epiexp.ui.controls.settings import Settings
from epiexp.ui.controls.text import escape_markdown
from epiexp.ui.frame import display
from epiexp.ui.model_page import people as shared
from epiexp.ui.model_page.downloads import table_download, transmissions_download
from epiexp.ui.model_page.outcomes import OutbreakPageState


class ContagionPageState(OutbreakPageState[Contagion, ContagionResult]):
    """The state of the general model's page, on which a lockdown goes by group only while there are groups."""

    @classmethod
    def prepare(cls, model: Model[Contagion, ContagionResult], settings: Settings) -> None:
        super().prepare(model, settings)
        if not has_groups(settings.of(Contagion)):
            settings.limit_to("lockdown_scope", ["everyone"], "everyone where there are no groups")


def people(page: ContagionPageState) -> None:
    shared.people(page)
    result, run = page.result, page.run
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"In run {run + 1}:")
        table_download(
            page, "states", "Each person's state", "people", rows=page.scenario.population, columns=9, run=run
        )
        transmissions_download(page, "Who infected whom", cases=int(result.counts.new_cases[run, 1:].sum(dtype=int)))


def theory(page: ContagionPageState) -> None:
    scenario = page.scenario
    if reason := mean_field.why_no_equations(scenario.parsed_rule):
        if metrics := _predicted(scenario):
            display.metrics_row(metrics)
        st.info(escape_markdown(f"This rule has no equations, because {reason}."))
        return
    first = page.result.infectious_series[0]
    peak = float(first.counts[page.result.described_runs].mean(axis=0).max()) / scenario.population
    theory_peak = float(plots.mixing_curves(scenario)[0].max())
    runs = f"the runs {page.result.which_runs}".strip()
    page.finding = (
        f"On average over {runs}, at most {percent(peak)} {first.are} "
        f"on this network. If everyone met everyone, it would be {percent(theory_peak)}."
    )
    chart, formulas = st.columns(2)
    with chart:
        if metrics := _predicted(scenario):
            display.metrics_row(metrics)
        alt = "The infectious share on this network, beside what the equations give if everyone meets everyone."
        display.show(plots.theory_chart(page.result), alt, "theory-chart")
    with formulas:
        st.markdown("**If everyone met everyone**, these equations would give each share on the next step, marked ′.")
        for line in equations.equations(scenario):
            st.latex(line)
        why = "On a network with few contacts, people keep meeting the same others, so the runs differ."
        advice = "They also differ by group." if scenario.grouping else "Raise the contacts to see them close in."
        grey = " The grey shows how many are in lockdown, on a scale of its own." if scenario.lockdown_reacts else ""
        st.caption(f"{escape_markdown(equations.legend(scenario))} {why} {advice}{grey}")


def _predicted(scenario: Contagion) -> display.Metrics:
    r0, limiting_size, endemic_level = predictions(scenario)
    metrics = {}
    if r0 is not None:
        meaning = "How many others one case passes it to, among people as the rule starts them, with no intervention."
        metrics["R₀ if all mix"] = three_digits(r0), meaning
    if limiting_size is not None:
        metrics["Limiting size"] = (
            percent(limiting_size),
            "The share who are ever infected, if everyone meets everyone.",
        )
    if endemic_level is not None:
        metrics["Endemic level"] = percent(endemic_level), "The share who are infectious in the long run, likewise."
    return metrics
