"""The Python and the command line that reproduce a fit."""

from collections.abc import Mapping
from typing import NamedTuple

from epiexp.analysis.recipes import keyword_arguments
from epiexp.core import shell
from epiexp.series.influenza import INFLUENZA, NAME


class FitRecipe(NamedTuple):
    """A fit's file, reading options and fitting options, which can be written as a command or as Python."""

    file: str | None
    """The file's name, or None for the influenza example."""
    reading: Mapping[str, object]
    options: Mapping[str, object]

    def command(self) -> str:
        source = shell.quote(f"./{self.file}") if self.file else NAME
        return " ".join(["epiexp fit", source, *shell.flags({**self.reading, **self.options})])

    def python(self) -> str:
        rows = "".join(
            f"{date.astype('M8[D]')},{value:.0f}\n"
            for date, value in zip(INFLUENZA.axis, INFLUENZA.values, strict=True)
        )
        source = repr(f"./{self.file}") if self.file else f'"""date,{INFLUENZA.column}\n{rows}"""'
        return "\n".join([
            "import epiexp\n",
            f"series = epiexp.read_series({', '.join(filter(None, [source, keyword_arguments(self.reading)]))})",
            f"result = epiexp.fit({', '.join(filter(None, ['series', keyword_arguments(self.options)]))})",
            "table = result.table(estimates=True)",
            "figure = result.plot()",
        ])  # fmt: skip
