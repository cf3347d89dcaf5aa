"""A step in which the student gives a few doses by tapping people, and is compared with simple rules."""

from collections.abc import Mapping
from typing import cast

import numpy as np
import streamlit as st

from epiexp.core.units import percent
from epiexp.lessons import YOURS
from epiexp.models.investors.result import InvestorsResult
from epiexp.models.investors.scenario import Investors
from epiexp.ui.frame import display
from epiexp.ui.pages.lessons.attempt import Attempt
from epiexp.ui.stage.stage import TapActions


def taps(attempt: Attempt) -> TapActions:
    scenario = cast(Investors, attempt.screen.scenario)

    def act(_: str, person: int, _run: int) -> None:
        given = list(scenario.immunized_people)
        if person in scenario.first_cases:
            st.toast("That is the first case, for whom a dose comes too late.")
        elif person not in given and len(given) == attempt.screen.step.doses:
            st.toast(f"All {len(given)} doses are given. Tap one of them to take it back.")
        else:
            attempt.change("immunized_people", tuple(set(given) ^ {person}))

    return TapActions({"give": ""}, {"take": ""}, act, "Tap a person to give or take back a dose.", at_once=True)


def comparison(attempt: Attempt, results: Mapping[str, InvestorsResult]) -> None:
    rivals, yours = attempt.screen.step.rivals, results[YOURS].final_sizes
    meaning = f"The share ever reached, as a mean of {len(yours)} runs."
    display.metrics_row(
        {
            label: (percent(results[case].final_sizes.mean()), meaning)
            for case, label in {YOURS: "Yours", **rivals}.items()
        }
    )

    def verdict(case: str) -> str:
        gain = results[case].final_sizes - yours
        if abs(gain.mean()) <= max(2 * gain.std() / np.sqrt(len(gain)), 0.01):
            return "about as well as"
        return "better than" if gain.mean() > 0 else "worse than"

    if rivals and results[YOURS].scenario.immunized_people:
        st.markdown(
            "You did " + ", and ".join(f"**{verdict(case)}** “{label}”" for case, label in rivals.items()) + "."
        )
