"""Every model, and `simulate`, which runs any of them."""

from typing import Any, TypedDict, Unpack, overload

from epiexp.core.errors import InputError, invalid_value
from epiexp.core.progress import Progress, no_progress
from epiexp.core.scenario import RUNS, SEED, Scenario
from epiexp.models.contagion import model as contagion
from epiexp.models.contagion.result import ContagionResult
from epiexp.models.contagion.scenario import Contagion
from epiexp.models.investors import model as investors
from epiexp.models.investors.result import InvestorsResult
from epiexp.models.investors.scenario import Investors
from epiexp.models.market import model as market
from epiexp.models.market.result import MarketResult
from epiexp.models.market.scenario import Market
from epiexp.models.model import Model, S
from epiexp.models.result import Result
from epiexp.models.school import model as school
from epiexp.models.school.result import SchoolResult
from epiexp.models.school.scenario import School

AnyModel = Model[Any, Any]
MODELS: dict[str, AnyModel] = {
    model.name: model for model in (investors.MODEL, school.MODEL, market.MODEL, contagion.MODEL)
}
MAX_TABLE_ROWS = 20_000_000


def model_of(scenario: Scenario) -> AnyModel:
    if not isinstance(scenario, Scenario):
        raise invalid_value("scenario", scenario, "a scenario, such as epiexp.Investors()")
    return MODELS[scenario.name]


class _SimulateOptions(TypedDict, total=False):
    """The keyword arguments that the overloads of `simulate` share."""

    engine: str
    progress: Progress | None


@overload
def simulate(
    scenario: Investors, runs: int | None = ..., seed: int = ..., **how: Unpack[_SimulateOptions]
) -> InvestorsResult: ...
@overload
def simulate(
    scenario: School, runs: int | None = ..., seed: int = ..., **how: Unpack[_SimulateOptions]
) -> SchoolResult: ...
@overload
def simulate(
    scenario: Market, runs: int | None = ..., seed: int = ..., **how: Unpack[_SimulateOptions]
) -> MarketResult: ...
@overload
def simulate(
    scenario: Contagion, runs: int | None = ..., seed: int = ..., **how: Unpack[_SimulateOptions]
) -> ContagionResult: ...
@overload
def simulate(scenario: S, runs: int | None = ..., seed: int = ..., **how: Unpack[_SimulateOptions]) -> Result[S]: ...
def simulate(
    scenario: Scenario,
    runs: int | None = None,
    seed: int = SEED.default,
    *,
    engine: str = "epiexp",
    progress: Progress | None = None,
) -> Result[Scenario]:
    """Simulate a scenario several times.

    The same scenario and seed give the same runs in any process and release, on one machine and build of NumPy.
    Run k does not change when more runs are asked for.

    Args:
        scenario: An `Investors`, a `School`, a `Market` or a `Contagion`.
        runs: How many runs. By default, as many as the model's page has.
        seed: Fixes the random draws.
        engine: "epiexp", or for the investors "ndlib", which is far slower and serves as a check.
        progress: Called now and then with the share of the work that is done.

    Returns:
        An `InvestorsResult`, a `SchoolResult`, a `MarketResult` or a `ContagionResult`.

    Example:
        >>> result = epiexp.simulate(epiexp.Investors(beta=0.2), runs=5, seed=1)
        >>> round(result.summary()["final_size"], 3)
        0.999
    """
    model = model_of(scenario)
    runs = RUNS.check("runs", scenario.default_runs if runs is None else runs)
    seed = SEED.check("seed", seed)
    engine = scenario.engine_parameter().check("engine", engine)
    if (rows := runs * scenario.rows_per_run) > MAX_TABLE_ROWS:
        raise InputError(f"runs and steps give a table of {rows:,} rows; the limit is {MAX_TABLE_ROWS:,}")
    return model.result.simulate(scenario, runs, seed, engine, progress or no_progress)
