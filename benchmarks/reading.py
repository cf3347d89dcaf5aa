"""Reading a million links beside NetworkX, and the time of a fit beside one with an ODE solver."""

import gzip
import io
from functools import partial

import networkx as nx
import numpy as np
from scipy.optimize import least_squares

from benchmarks.harness.series import true_curve
from benchmarks.timing import seconds
from epiexp import fit, read_network
from epiexp.series.influenza import BOYS, INFLUENZA

if __name__ == "__main__":
    ends = np.random.default_rng(1).integers(200_000, size=(1_000_000, 2)).tolist()
    plain = "".join(f"{a} {b}\n" for a, b in ends).encode()
    nodes = "".join(f'<node id="{node}"/>' for node in range(200_000))
    edges = "".join(f'<edge source="{a}" target="{b}"/>' for a, b in ends)
    files = {
        "edge list": plain,
        "named and weighted CSV, gzip": gzip.compress(
            ("Source,Target,Weight\n" + "".join(f"user {a},user {b},1.5\n" for a, b in ends)).encode(), 1
        ),
        "GraphML": f"<graphml><graph>{nodes}{edges}</graph></graphml>".encode(),
        "Pajek": b"*Vertices 200001\n*Edges\n" + "".join(f"{a + 1} {b + 1}\n" for a, b in ends).encode(),
    }
    read_network(b"1 2\n")
    peer = seconds(lambda: nx.read_edgelist(io.BytesIO(plain)))
    print(f"A million links. NetworkX reads the edge list in {peer:.1f} s.")
    for name, data in files.items():
        time = seconds(partial(read_network, data))
        print(f"  {name}: {time:.1f} s, {time / peer:.2f}× that")

    def misfit(guess: np.ndarray) -> np.ndarray:
        return BOYS * true_curve(guess[0], guess[1], np.exp(guess[2]), 14) - INFLUENZA.values

    peer, time = (
        seconds(lambda: least_squares(misfit, [1, 0.3, -5]), 3),
        seconds(partial(fit, INFLUENZA, population=BOYS), 3),
    )
    print(f"Influenza with intervals: {time:.2f} s, {time / peer:.1f}× one least-squares fit with solve_ivp and none.")
