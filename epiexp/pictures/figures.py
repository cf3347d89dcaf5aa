"""Draw a picture's panels as figures to export, with the lines and at the step that a visitor has on screen."""

from epiexp.charts import network, style
from epiexp.charts.animation import NetworkAnimation
from epiexp.charts.style import Chart
from epiexp.core.errors import InputError
from epiexp.core.scenario import Scenario
from epiexp.pictures.making import Simulator, animate, simulate_parts
from epiexp.pictures.options import OnScreen
from epiexp.pictures.spec import PictureSpec
from epiexp.pictures.views import first_of


def curves_figure(spec: PictureSpec[Scenario], simulator: Simulator, on_screen: OnScreen) -> Chart:
    parts = simulate_parts(spec, simulator)
    chart = spec.view.chart(first_of(parts))
    return style.with_visibility(
        style.side_by_side(spec.view.charts(parts), chart) if len(parts) > 1 else chart, on_screen.lines
    )


def network_figure(spec: PictureSpec[Scenario], simulator: Simulator, on_screen: OnScreen, title: str = "") -> Chart:
    """Draw the network of the picture's part with this title, at the step that is on screen."""

    def at_step(animation: NetworkAnimation) -> Chart:
        step = animation.start if on_screen.step is None else min(on_screen.step, spec.scenario.steps)
        return network.at_step(animation, step)

    if not (chart := animate(spec.parts()[title], simulator, at_step)[1]):
        raise InputError(f"the {spec.scenario.name} model has no network to draw")
    return chart
