"""Ranking 1,000 people by their reach, beside simulating from each of them in turn."""

from functools import partial

import networkx as nx
import numpy as np

from benchmarks.timing import seconds
from epiexp import Investors, simulate

TRIED, RUNS = 20, 200


def compare(scenario: Investors) -> None:
    result = simulate(scenario, runs=1)
    ours, table = seconds(result.spreaders, 3), result.spreaders().iloc[:: scenario.population // TRIED]
    alone = [partial(simulate, scenario.changed({"first_cases": [person]}), RUNS) for person in table.person]
    a_run = float(np.mean([seconds(each) for each in alone])) / RUNS
    sizes = np.array([each().final_sizes for each in alone])
    runs_needed = sizes.var(axis=1).mean() / (table.standard_error**2).mean()
    plain = a_run * runs_needed * scenario.population
    gaps = np.abs(table.reach - sizes.mean(axis=1)) / np.sqrt(table.standard_error**2 + sizes.var(axis=1) / RUNS)
    print(
        f"β = {scenario.beta}: {ours:.1f} s, standard error {table.standard_error.mean():.2g}. To match it takes "
        f"{runs_needed:,.0f} runs from each person, or {plain:,.0f} s: {plain / ours:,.0f}× as long. "
        f"The {TRIED} who were simulated differ by at most {gaps.max():.1f} standard errors."
    )


if __name__ == "__main__":
    for beta in (0.15, 0.6):
        compare(Investors(network=nx.barabasi_albert_graph(1000, 3, seed=1), beta=beta, gamma=0.3))
