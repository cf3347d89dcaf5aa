"""How the investor model presents itself, and its results in words."""

import math

from epiexp.charts.style import band_caption
from epiexp.core.units import percent
from epiexp.models.investors.result import InvestorsResult
from epiexp.models.investors.scenario import Investors
from epiexp.models.investors.sweep_plots import sweep_theory
from epiexp.models.model import Model
from epiexp.models.result import Reading


def sentence(result: InvestorsResult) -> str:
    summary, scenario = result.summary(), result.scenario
    peak, when = percent(summary["peak_infected"]), round(summary["peak_step"])
    if not scenario.case_count:
        return "Nobody is interested at the start, so interest never spreads."
    if summary["peak_infected"] < 1.25 * result.scenario.start[1] and summary["peak_step"] < scenario.steps / 2:
        return (
            f"Interest never rises much above where it starts; {percent(summary['final_size'])} of investors "
            f"ever follow the stock."
        )
    if (died := result.died_out).mean() > 0.15:
        height = percent(result.shares[~died, :, 1].max(axis=1).mean())
        return f"Interest dies out early in {died.sum()} of {result.runs} runs. In the others it peaks at {height}."
    if summary["peak_step"] > 0.95 * scenario.steps:
        return (
            f"Interest is still rising in {scenario.unit} {scenario.steps}, when {peak} of investors follow the stock."
        )
    return f"Interest peaks in {scenario.unit} {when}, when {peak} of investors follow the stock."


def readings(result: InvestorsResult) -> dict[str, Reading]:
    summary, scenario = result.summary(), result.scenario
    return {
        "Reproduction R₀": Reading(
            summary["r0"],
            ratio,
            "The reproduction number β/γ: how many others one interested investor wins over, while everyone is "
            "still susceptible.",
        ),
        "Peak": Reading(
            summary["peak_infected"], percent, "The largest share interested at once, as a mean over the runs."
        ),
        "Final size": Reading(
            summary["final_size"],
            percent,
            f"The share ever interested by {scenario.unit} {scenario.steps}.",
        ),
        "Herd immunity at": Reading(
            summary["herd_immunity_threshold"],
            percent,
            "1 − 1/R₀: with this share immunized at random, interest cannot grow, if mixing is random.",
        ),
    }


def caption(result: InvestorsResult) -> str:
    return (
        f"{band_caption(result.runs)} The limit is the share ever interested, in theory. Where it matters, there is "
        "one for people who mix at random and one for people who keep their number of links, and a thin grey line "
        "shows interest if everyone met everyone."
    )


def ratio(r0: float) -> str:
    return "∞" if math.isinf(r0) else f"{r0:.2f}" if r0 < 1000 else f"{r0:.3g}"


MODEL = Model(
    scenario=Investors,
    result=InvestorsResult,
    label="Investors",
    title="Interest in a stock",
    question="Investors catch an interest from each other, and lose it again. How many are ever reached, and how fast?",
    sentence=sentence,
    readings=readings,
    caption=caption,
    swept_first=("beta", "gamma"),
    sweep_ranges={"beta": (0.02, 0.35), "gamma": (0.02, 0.24), "mean_degree": (1.0, 12.0)},
    sweep_theory=sweep_theory,
)
