"""Start the dashboard's server, and print its address."""

import ipaddress
import os
import threading
import time
import tomllib
from contextlib import suppress
from pathlib import Path

import click
import streamlit as st

from epiexp.ui.hosting import open_files
from epiexp.ui.hosting import streamlit_internals as internals


def serve(flags: list[str]) -> None:
    package = Path(__file__).parents[2]
    installed = package / "dashboard" / "app.py"
    app = installed if installed.exists() else package.parent / "app.py"
    open_files.raise_limit()
    internals.let_the_hosts_settings_win()
    # The default of localhost is not in config.toml, because a host that runs app.py itself must be reachable.
    if not _sets_the_address():
        os.environ.setdefault("STREAMLIT_SERVER_ADDRESS", "localhost")  # A flag still overrides this.
    threading.Thread(target=_announce, daemon=True).start()
    internals.run([str(app), *flags])


def _sets_the_address() -> bool:
    """Whether one of the host's own Streamlit config files sets the server's address."""
    for path in filter(Path.is_file, map(Path, internals.config_files())):
        with suppress(ValueError):  # Streamlit reports a malformed file itself.
            if "address" in tomllib.loads(path.read_text("utf-8-sig")).get("server", {}):
                return True
    return False


def _announce() -> None:
    """Print the server's addresses once it listens. Until then, it may still move on to another port."""
    while not internals.is_listening():
        time.sleep(0.05)
    address = st.get_option("server.address")
    everywhere = address in ("0.0.0.0", "::")
    click.echo(f"epiexp is at {internals.url_on('localhost' if everywhere else address)}  (Ctrl-C stops it)")
    if internals.is_set("browser.serverAddress"):
        for_class = st.get_option("browser.serverAddress")
    elif not everywhere:
        return
    elif ipaddress.ip_address(for_class := internals.local_network_address() or "127.0.0.1").is_loopback:
        click.echo("This machine has no network address to give to a class. Connect it, and start again.")
        return
    click.echo(f"Give the class this address, and open it yourself for the QR codes: {internals.url_on(for_class)}")
