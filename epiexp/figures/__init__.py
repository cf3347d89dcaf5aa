"""Results in, Plotly figures and animated scenes out."""

from epiexp.figures import investors
from epiexp.models.base import main_figure
from epiexp.models.investors.result import InvestorsResult

main_figure.register(InvestorsResult, investors.curves)
