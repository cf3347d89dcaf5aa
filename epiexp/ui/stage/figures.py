"""The stage's pictures as figures to export."""

from epiexp.charts import network, style
from epiexp.charts.style import Chart
from epiexp.core.errors import InputError
from epiexp.models.model import R, S
from epiexp.pictures.making import Panels
from epiexp.ui.frame.share_content import ExportableFigure
from epiexp.ui.stage.simulation_view import SimulationView


def figures_of(simulation: SimulationView[S, R], panels: Panels) -> list[ExportableFigure]:
    def of_network() -> Chart:
        if not (animation := simulation.animation(panels.animator)):
            raise InputError(f"the {simulation.model.name} model has no network to draw")
        return network.at_step(animation, animation.start)

    def side_by_side() -> Chart:
        charts, layout = simulation.charts(), next(iter(simulation.parts.values())).chart()["layout"]
        traces = {title: chart["data"] for title, chart in zip(simulation.titles(), charts, strict=True)}
        x, y = (charts[0]["layout"][name] | {"title": layout[name]["title"]} for name in ("xaxis", "yaxis"))
        return style.panels(traces, x, y, columns=min(len(traces), 3))

    if len(simulation.scenarios()) > 1:
        return [ExportableFigure("Curves", side_by_side, simulation.sentence)]
    curves = [ExportableFigure("Curves", simulation.chart, simulation.sentence)] if panels.shown == "both" else []
    return [*curves, ExportableFigure("Network", of_network, simulation.sentence)]
