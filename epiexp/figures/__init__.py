"""Results in, Plotly figures and animated scenes out."""

from epiexp.analysis.fit import Fit
from epiexp.figures import data, investors, market, school
from epiexp.models.base import main_figure
from epiexp.models.investors.result import InvestorsResult
from epiexp.models.market.result import MarketResult
from epiexp.models.school.result import SchoolResult
from epiexp.networks.network import Network

main_figure.register(InvestorsResult, investors.curves)
main_figure.register(SchoolResult, school.curves)
main_figure.register(MarketResult, market.prices)
main_figure.register(Fit, data.fitted)
main_figure.register(Network, data.degree_distribution)
