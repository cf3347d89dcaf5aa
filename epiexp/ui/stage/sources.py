"""The files in `browser/`."""

from importlib.resources import files


def read(*names: str) -> str:
    return "\n".join(files("epiexp.ui.stage").joinpath("browser", name).read_text("utf-8") for name in names)


HTML, CSS, COURIER = read("stage.html"), read("stage.css"), read("courier.js")
SCRIPT = read("plot.js", "curves.js", "network.js", "chooser.js", "clock.js", "follower.js", "stage.js")
