"""The files in `browser/`."""

from importlib.resources import files


def read(*names: str) -> str:
    return "\n".join(files("epiexp.ui.stage").joinpath("browser", name).read_text("utf-8") for name in names)


HTML, CSS = read("stage.html"), read("stage.css", "words.css")
WORDS, COURIER = read("words.html"), read("words.js", "courier.js")
SCRIPT = read("plot.js", "curves.js", "network.js", "chooser.js", "clock.js", "follower.js", "stage.js")
