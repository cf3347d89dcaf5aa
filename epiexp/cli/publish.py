"""The `epiexp publish` command."""

from pathlib import Path

import click

from epiexp.cli.reporting import format_value, progress_bar
from epiexp.core.errors import InputError


@click.command("publish")
@click.argument("folder", type=click.Path(path_type=Path))
@click.option("--lesson", metavar="NAME", help="Write only this lesson, as the front page.")
@click.option("--app", metavar="URL", help="Link each page to the same scenario in the dashboard at this address.")
def publish_site(folder: Path, lesson: str | None, app: str | None) -> None:
    """Write the demo and the lessons as a static site, which needs no server.

    FOLDER must be new, empty, or hold only a site that this command wrote. Lessons in EPIEXP_LESSONS are included.
    """
    from epiexp.site.publish import FRONT_PAGE, publish  # Its templates would slow every other command.

    try:
        with progress_bar("Making the pictures") as progress:
            files = publish(folder, lesson=lesson, app=app, progress=progress, warn=_warn)
    except OSError as error:
        raise InputError(f"cannot write {error.filename or folder}: {error.strerror or error}") from error
    megabytes = sum(map(len, files.values())) / 1e6
    click.echo(f"Wrote {len(files):,} files, {megabytes:.0f} MB in all. Open {folder / FRONT_PAGE}")


def _warn(message: str) -> None:
    click.echo(f"Warning: {format_value(message)}", err=True)
