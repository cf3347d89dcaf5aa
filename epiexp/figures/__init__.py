"""Results in, Plotly figures and animated scenes out."""

from collections.abc import Callable
from functools import partial
from typing import Any

from epiexp.analysis.fit import Fit
from epiexp.analysis.sweep import Sweep
from epiexp.figures import data, investors, market, school, sweep
from epiexp.figures.ghosts import with_ghosts
from epiexp.models.base import main_figure
from epiexp.models.investors.result import InvestorsResult
from epiexp.models.market.result import MarketResult
from epiexp.models.school.result import SchoolResult
from epiexp.networks.network import Network


def _beside_pinned(draw: Callable[..., Any], result: Any, pinned: Any, **options: Any) -> Any:
    return with_ghosts(draw(result, **options), draw(pinned, **options)) if pinned else draw(result, **options)


main_figure.register(InvestorsResult, partial(_beside_pinned, investors.curves))
main_figure.register(SchoolResult, partial(_beside_pinned, school.main))
main_figure.register(MarketResult, partial(_beside_pinned, market.prices))
main_figure.register(Sweep, sweep.swept)
main_figure.register(Fit, data.fitted)
main_figure.register(Network, data.degree_distribution)
