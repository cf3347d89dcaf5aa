"""Results in, Plotly figures and animated scenes out."""

from epiexp.figures import investors, market, school
from epiexp.models.base import main_figure
from epiexp.models.investors.result import InvestorsResult
from epiexp.models.market.result import MarketResult
from epiexp.models.school.result import SchoolResult

main_figure.register(InvestorsResult, investors.curves)
main_figure.register(SchoolResult, school.curves)
main_figure.register(MarketResult, market.prices)
