"""All that epiexp's Python uses of Streamlit beyond its documented interface. Check it after an upgrade.

Pages work without any of it: sliders then act only when let go, a class cannot vote, and an upload is held twice.
"""

import logging
import threading
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

_MISSING = (ImportError, AttributeError, KeyError)
_adding = threading.Lock()
_added: set[str] = set()


def add_route(path: str, endpoint: Callable[[Request], Awaitable[Response]], method: str = "GET") -> bool:
    """Have the running server answer requests for a path below its base, and say whether it does.

    `st.App` takes no route below /media/, which is the one path that every proxy passes on. Its middleware could
    answer there, but `app.py` would then no longer be the home page, and that is untried on Community Cloud.
    """
    if path in _added:
        return True
    try:
        from streamlit import config, runtime

        if not runtime.exists() or not (client := runtime.get_instance().get_client(_session_id())):
            return False  # There is no server, or the visitor has left.
        routes = client._websocket.scope["router"].routes  # type: ignore[attr-defined]  # noqa: SLF001
        full_path = "/" + f"{config.get_option('server.baseUrlPath').strip('/')}/{path}".lstrip("/")
    except _MISSING as error:
        _warn_once(f"Sliders will act only when let go, because this Streamlit differs: {error!r}")
        return False
    with _adding:
        if path not in _added:
            routes.insert(0, Route(full_path, endpoint, methods=[method]))
            _added.add(path)
    return True


def static_files(kind: str) -> list[Path]:
    """List the scripts ("js") or styles ("css") of Streamlit's page, which it serves below static/KIND/."""
    with suppress(*_MISSING):
        from streamlit import file_util

        return list(Path(file_util.get_static_dir(), "static", kind).glob(f"*.{kind}"))
    return []


def forget_upload(file_id: str) -> None:
    """Drop Streamlit's own copy of a file that this session uploaded."""
    with suppress(*_MISSING):
        from streamlit.runtime.scriptrunner import get_script_run_ctx

        get_script_run_ctx().uploaded_file_mgr.remove_file(_session_id(), file_id)  # type: ignore[union-attr]


def browser_check() -> Callable[[], bool]:
    """Make a function that says, in any thread, whether a browser is connected to the session that runs this script."""
    with suppress(*_MISSING):
        from streamlit import runtime

        if runtime.exists():
            return partial(runtime.get_instance().is_active_session, _session_id())
    return lambda: True


def stop_if_superseded() -> None:
    """End the script that this thread runs, if there is one and its visitor has left or has asked for another."""
    with suppress(*_MISSING):
        from streamlit.runtime.scriptrunner import get_script_run_ctx

        if context := get_script_run_ctx(suppress_warning=True):
            context.yield_check()


def config_files() -> list[str]:
    """List the settings files that Streamlit reads. Later ones override earlier ones."""
    from streamlit import config

    return config.get_config_files("config.toml")


def let_the_hosts_settings_win() -> None:
    """Have Streamlit read the config.toml beside app.py first and not last, since it holds only our defaults."""
    from streamlit import config

    in_order = config.get_config_files

    def ours_first(file_name: str) -> list[str]:
        paths = in_order(file_name)
        return paths[2:] + paths[:2]

    config.get_config_files = ours_first


def run(arguments: list[str]) -> None:
    """Do what `streamlit run` does, in this process."""
    from streamlit import net_util
    from streamlit.web import cli

    # Streamlit would ask an outside service for this machine's address whenever another site connects.
    net_util.get_external_ip = lambda: None  # type: ignore[assignment]
    cli.main(["run", *arguments], "epiexp", standalone_mode=False)


def is_listening() -> bool:
    from streamlit import runtime

    return runtime.exists() and runtime.get_instance().state is not runtime.RuntimeState.INITIAL


def is_set(option: str) -> bool:
    """Whether the host chose this setting's value."""
    from streamlit import config

    return config.is_manually_set(option)


def local_network_address() -> str | None:
    from streamlit import net_util

    return net_util.get_internal_ip()


def url_on(host: str) -> str:
    from streamlit.web.server import server_util

    return server_util.get_url(host)


def _session_id() -> str:
    from streamlit.runtime.scriptrunner import get_script_run_ctx

    return get_script_run_ctx().session_id  # type: ignore[union-attr]


@cache
def _warn_once(message: str) -> None:
    logging.getLogger(__name__).warning(message)
