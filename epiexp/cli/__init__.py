"""The `epiexp` command."""

import io
import sys

import click

from epiexp.cli.files import describe_network, fit_series
from epiexp.cli.models import model_command
from epiexp.cli.publish import publish_site
from epiexp.cli.reporting import spell_as_flags
from epiexp.cli.sweep import sweep_command
from epiexp.core.caching import keep_freed_memory
from epiexp.core.errors import InputError
from epiexp.core.version import __version__
from epiexp.models.catalogue import MODELS

STREAMLIT_FLAGS = ("--server.", "--browser.", "--client.", "--theme.", "--logger.", "--runner.", "--global.")


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__)
def command() -> None:
    """How ideas and infections spread through networks.

    With no command, this starts the dashboard, and passes flags such as --server.port 8600 on to Streamlit.
    """


def main(arguments: list[str] | None = None) -> None:
    """Run a command, or start the dashboard. Bad input is reported in one line, with exit status 2."""
    arguments = sys.argv[1:] if arguments is None else arguments
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # Some terminals cannot print β.
    keep_freed_memory()
    try:
        if not arguments or arguments[0].startswith(STREAMLIT_FLAGS):
            from epiexp.ui.hosting.server import serve  # Streamlit is slow to import.

            serve(arguments)
        else:
            command.main(arguments, "epiexp", standalone_mode=False)
    except (InputError, click.ClickException) as error:
        message = error.format_message() if isinstance(error, click.ClickException) else spell_as_flags(error.message)
        click.echo(f"epiexp: {' '.join(message.split())}", err=True)
        sys.exit(2)
    except click.Abort:
        sys.exit(130)


sweep_group = click.Group(
    "sweep", [*map(sweep_command, MODELS.values())], help="Simulate a model over a range of one or two fields."
)
model_commands = [model_command(model.scenario) for model in MODELS.values()]
for subcommand in (*model_commands, sweep_group, describe_network, fit_series, publish_site):
    command.add_command(subcommand)
