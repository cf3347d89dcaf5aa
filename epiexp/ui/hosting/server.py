"""Starting the dashboard."""

import os
from pathlib import Path

from streamlit.web import cli


def serve(flags: list[str]) -> None:
    package = Path(__file__).parents[2]
    installed = package / "dashboard" / "app.py"
    app = installed if installed.exists() else package.parent / "app.py"
    # Not in config.toml, because a host that runs app.py itself must be reachable. A flag overrides it.
    os.environ.setdefault("STREAMLIT_SERVER_ADDRESS", "localhost")
    cli.main(["run", str(app), *flags], "epiexp", standalone_mode=False)
