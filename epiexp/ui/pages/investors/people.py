"""The view of who is at risk, and who spreads furthest."""

from functools import partial

import pandas as pd
import streamlit as st

from epiexp.charts import network
from epiexp.charts.style import Chart
from epiexp.core.caching import cached
from epiexp.core.parameters import Choice
from epiexp.core.progress import Progress, no_progress
from epiexp.core.scenario import ParameterGroup
from epiexp.core.units import percent
from epiexp.models import costs
from epiexp.models.catalogue import simulate
from epiexp.models.investors import cost, reach
from epiexp.models.investors.scenario import Investors
from epiexp.ui.controls.binding import bind_widget
from epiexp.ui.controls.text import escape_markdown
from epiexp.ui.frame import display
from epiexp.ui.hosting.simulations import affordable, progress_bar, refuse_if_long
from epiexp.ui.hosting.workers import run_job
from epiexp.ui.model_page.network_views import risk_caption, risk_sentence, runs_for_risk
from epiexp.ui.pages.investors.size import SMALL
from epiexp.ui.pages.investors.state import InvestorsPageState

MEASURES = {"reach": "Reach", "risk": "Risk"}


class PeopleColour(ParameterGroup):
    """The setting that chooses whether people are coloured by their reach or their risk."""

    colour: str = Choice("reach", MEASURES, label="Colour by", help="What the people's colours show.").field()


def people(page: InvestorsPageState) -> None:
    scenario, settings = page.scenario, page.settings
    if not scenario.builds_network:
        st.info("A random network of this size is never built, so nobody has contacts of their own to be ranked by.")
        with st.container(horizontal=True):
            st.button("Try 300 people with 4 contacts", key="people-small", on_click=lambda: settings.change(**SMALL))
            st.button("Build this network", on_click=lambda: settings.change(network_number=0))
        return
    if not affordable(cost.ranking_seconds(scenario)):
        st.info(
            "Ranking so many people is more work than a shared page takes on. In Python, call `result.spreaders()`."
        )
        return
    risk_runs = runs_for_risk(page)
    refuse_if_long(page.recipe, besides=_seconds(scenario, risk_runs))
    with progress_bar("Ranking…") as progress:
        table, charts, drawn = _ranked(scenario, risk_runs, page.seed, progress=progress)

    colour = settings.of(PeopleColour).colour
    words = _who_leads(table) if colour == "reach" else risk_sentence(table, "taking an interest")
    table = table.sort_values(colour, ascending=False, kind="stable")
    page.finding = escape_markdown(words)
    state = bind_widget(settings, "colour", colour, lambda new: settings.change(colour=new))
    st.pills(
        "Colour by",
        list(MEASURES),
        default=colour,
        format_func={"reach": "Who spreads it furthest", "risk": "Who is most at risk"}.__getitem__,
        required=True,
        label_visibility="collapsed",
        **state,
    )
    picture, rows = st.columns(2, gap="xsmall")
    with picture:
        display.show(charts[colour], f"The network, with people coloured by their {colour}. {words}", "people-chart")
    rows.dataframe(_as_shown(table), hide_index=True, height="stretch", column_config=_COLUMNS)
    st.caption(
        f"**Reach** is the mean final size when that person alone is the first case, ± its standard error, from "
        f"{reach.affordable_samples(scenario):,} drawn outbreaks. **Rank by reach** gives the places that chance "
        f"leaves open. {risk_caption(scenario, risk_runs, 'take an interest')} {drawn}"
    )
    display.csv_button("people", lambda: table)


_SHARE = partial(st.column_config.NumberColumn, format="%.1f%%")
_COLUMNS = {"Reach": _SHARE(), "±": _SHARE(), "Risk": _SHARE(format="%.0f%%")}


def _as_shown(table: pd.DataFrame) -> pd.DataFrame:
    best, worst = table.best_rank.astype(str), table.worst_rank.astype(str)
    shares = {"Reach": table.reach, "±": table.standard_error, "Risk": table.risk}
    return pd.DataFrame(
        {
            "Rank by reach": best.where(best == worst, best + "–" + worst),
            "Person": table.person,
            "Contacts": table.contacts,
        }
        | {name: 100 * share for name, share in shares.items()}
    )


def _who_leads(table: pd.DataFrame) -> str:
    leader, rivals = next(table.itertuples()), int((table.best_rank == 1).sum()) - 1
    median = percent(table.reach.median())
    if rivals > len(table) / 10 + 3:
        return (
            f"Nobody stands out: {rivals + 1:,} people are within noise of first place. The median reach is {median}."
        )
    lead = (
        f"{_called(leader.person)} reaches furthest: {percent(leader.reach)}, against {median} for the median person."
    )
    if not rivals:
        return f"{lead} That lead is beyond noise."
    return f"{lead} The lead is within noise: {rivals:,} other{'s' if rivals > 1 else ''} may reach as far."


def _called(person: object) -> str:
    return f"Investor {person}" if str(person).isdigit() else str(person)[:40]


@cached(megabytes=12, size=lambda found: 400 * len(found[0]) + 2 * len(found[1]["risk"]["layout"]["shapes"][0]["path"]))
def _ranked(
    scenario: Investors, risk_runs: int, seed: int, *, progress: Progress = no_progress
) -> tuple[pd.DataFrame, dict[str, Chart], str]:
    """The table, the network in the colours of each measure, and what of it is drawn."""

    def job(report: Progress) -> tuple[pd.DataFrame, dict[str, Chart], str]:
        result = simulate(scenario, 1, seed)
        spreaders, everyone = result.spreaders(progress=report), result.risks(risk_runs)
        table = spreaders.merge(everyone[["person", "risk"]], on="person")
        table["best_rank"], table["worst_rank"] = reach.possible_ranks(
            table.reach.to_numpy(), table.standard_error.to_numpy()
        )
        layout, in_order = result.first_layout(), table.set_index("person").loc[everyone.person]
        shares = {name: in_order[name].to_numpy()[layout.people] for name in MEASURES}
        return (
            table,
            {name: network.shaded(layout, shares[name], MEASURES[name]) for name in MEASURES},
            layout.caption,
        )

    return run_job(
        job, progress, seconds=_seconds(scenario, risk_runs), megabytes=costs.working_megabytes(scenario, risk_runs)
    )


def _seconds(scenario: Investors, risk_runs: int) -> float:
    return cost.ranking_seconds(scenario) + costs.seconds(scenario, risk_runs + 1) + costs.layout_seconds(scenario)
