"""Every model, by the name of its command and page."""

from typing import Any

from epiexp.models.base import Scenario
from epiexp.models.investors.scenario import Investors
from epiexp.models.market.scenario import Market
from epiexp.models.school.scenario import School

MODELS: dict[str, type[Scenario[Any]]] = {model.name: model for model in (Investors, School, Market)}
