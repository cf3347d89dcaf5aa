"""The chart of a network's degree distribution."""

import numpy as np

from epiexp.charts import style
from epiexp.charts.style import Chart, Style, Trace, axis, chart, line
from epiexp.networks.network import Network


def degree_distribution(network: Network) -> Chart:
    trace: Trace
    degrees, counts = np.unique(network.out_degree, return_counts=True)
    if degrees[-1] > 100:  # A long tail needs logarithmic axes, which cannot show degree 0.
        dots = line(degrees[degrees > 0], counts[degrees > 0], Style("Nodes", style.BLUE), mode="markers")
        trace, scale = dots | {"marker": {"color": style.BLUE}}, {"type": "log", "dtick": 1}
    else:
        trace, scale = {"type": "bar", "x": degrees, "y": counts, "name": "Nodes", "marker": {"color": style.BLUE}}, {}
    title = "Links out of a node" if network.directed else "Links of a node"
    return chart(
        [trace], height=280, margin=style.MARGIN | {"t": 12}, xaxis=axis(title, **scale), yaxis=axis("Nodes", **scale)
    )
