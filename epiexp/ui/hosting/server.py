"""Starting the dashboard."""

import ipaddress
import os
import threading
import time
import tomllib
from contextlib import suppress
from pathlib import Path

import click
from streamlit import config, net_util, runtime
from streamlit.runtime import RuntimeState
from streamlit.web import cli
from streamlit.web.server import server_util


def serve(flags: list[str]) -> None:
    package = Path(__file__).parents[2]
    installed = package / "dashboard" / "app.py"
    app = installed if installed.exists() else package.parent / "app.py"
    _let_the_hosts_settings_win()
    # Not in config.toml, because a host that runs app.py itself must be reachable.
    if not _sets_the_address():
        os.environ.setdefault("STREAMLIT_SERVER_ADDRESS", "localhost")  # which a flag overrides
    # Streamlit would ask an outside service for this machine's address whenever another site connects.
    net_util.get_external_ip = lambda: None  # type: ignore[assignment]
    threading.Thread(target=_announce, daemon=True).start()
    cli.main(["run", str(app), *flags], "epiexp", standalone_mode=False)


def _let_the_hosts_settings_win() -> None:
    """Streamlit reads the config.toml beside app.py last. Ours holds defaults, so it must come first."""
    in_order = config.get_config_files

    def ours_first(file_name: str) -> list[str]:
        paths = in_order(file_name)
        return paths[2:] + paths[:2]

    config.get_config_files = ours_first


def _sets_the_address() -> bool:
    """Whether one of the host's own files does."""
    for path in filter(Path.is_file, map(Path, config.get_config_files("config.toml"))):
        with suppress(ValueError):  # which Streamlit reports
            if "address" in tomllib.loads(path.read_text("utf-8-sig")).get("server", {}):
                return True
    return False


def _announce() -> None:
    """Once the server listens: until then it may move on to another port."""
    while not runtime.exists() or runtime.get_instance().state is RuntimeState.INITIAL:
        time.sleep(0.05)
    address = config.get_option("server.address")
    everywhere = address in ("0.0.0.0", "::")
    named = config.get_option("browser.serverAddress") if config.is_manually_set("browser.serverAddress") else ""
    click.echo(f"epiexp is at {server_util.get_url('localhost' if everywhere else address)}  (Ctrl-C stops it)")
    if named or (
        everywhere and not ipaddress.ip_address(named := net_util.get_internal_ip() or "127.0.0.1").is_loopback
    ):
        click.echo(f"Give the class this address, and open it yourself for the QR codes: {server_util.get_url(named)}")
    elif everywhere:
        click.echo("This machine has no network address to give to a class. Connect it, and start again.")
