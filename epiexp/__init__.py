"""How ideas and infections spread through networks."""

from epiexp import figures as _figures  # noqa: F401  (registers each model's chart for `Result.plot`)
from epiexp.analysis.fit import fit
from epiexp.analysis.sweep import sweep
from epiexp.errors import InputError
from epiexp.models.base import Result, simulate
from epiexp.models.investors.scenario import Investors
from epiexp.models.investors.theory import limiting_size
from epiexp.models.market.scenario import Market
from epiexp.models.school.scenario import School
from epiexp.readers.network import read_network
from epiexp.readers.series import read_series

__all__ = [
    "InputError",
    "Investors",
    "Market",
    "Result",
    "School",
    "fit",
    "limiting_size",
    "read_network",
    "read_series",
    "simulate",
    "sweep",
]
