"""The server as a teacher or a host starts it."""

import asyncio
import gzip
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from http.client import HTTPConnection

import psutil
import pytest
from websockets import ConnectionClosed

from benchmarks.harness import ROOT
from benchmarks.harness.server import serving
from benchmarks.harness.visitor import visiting
from epiexp.ui.hosting import open_files, workers
from epiexp.ui.hosting.health import is_healthy
from epiexp.ui.hosting.streamlit_internals import static_files
from tests.helpers import priority
from tests.helpers.coroutines import run_to_end

STUBBED = f"""
import sys
sys.path.insert(0, {str(ROOT)!r})
from streamlit import net_util
net_util.get_internal_ip = lambda: "192.0.2.7"
net_util._make_blocking_http_get = lambda url, timeout=0: print("ASKED", url, flush=True)
from tests.helpers.gated import main
main()
"""
ENDLESS_SWEEP = """
from epiexp import cli
from epiexp.analysis.sweeping import sweep
sweep.SECONDS_BEFORE_PARALLEL = 0
cli.main("sweep market --vary mutation=0:399:400 --steps 3000 --runs 200".split())
"""
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="reads another process's limits, or signals it")


def with_open_files(soft, hard):
    """The start of a command that runs under these limits."""
    limited = ("sh", "-c", f'ulimit -Sn {soft} && ulimit -Hn {hard} && exec "$@"', "sh")
    return limited if sys.platform == "linux" else ()


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.fixture(scope="module")
def classroom(tmp_path_factory):
    """Headless, for everyone, and in a folder with settings of its own. Nothing outside can be asked."""
    folder = tmp_path_factory.mktemp("host")
    (folder / ".streamlit").mkdir()
    (folder / ".streamlit" / "config.toml").write_text("[server]\nmaxUploadSize = 1\nbaseUrlPath = 'course'\n")
    command = (*with_open_files(256, 2048), sys.executable, "-c", STUBBED)
    with (folder / "log").open("wb") as log, serving(command, folder, "0.0.0.0", log=log) as server:
        until(lambda: "Give the class" in (folder / "log").read_text())
        yield server, (folder / "log").read_text


@pytest.fixture(scope="module")
def cloud(tmp_path_factory):
    """Started as Community Cloud does it, with few open files, and after more health checks than a class has people."""
    path = tmp_path_factory.mktemp("cloud") / "log"
    run = (sys.executable, "-m", "streamlit", "run", "app.py", "--server.scriptHealthCheckEnabled=true")
    with path.open("wb") as log, serving((*with_open_files(256, 1024), *run), log=log) as server:
        for _ in range(workers.CLASS + 1):
            host = HTTPConnection(server.url.removeprefix("http://"))
            host.request("GET", "/_stcore/script-health-check")
            assert host.getresponse().read() == b"ok"
        yield server, path.read_text


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def test_browsers_make_a_class_and_health_checks_do_not(cloud):
    async def is_busy():
        async with visiting(cloud[0].url, "investors", "view=ndlib&runs=1") as visitor:
            return any("while a class is using it" in note for note in (await visitor.rerun()).notes)

    assert not run_to_end(is_busy())
    until(lambda: run_to_end(is_busy()))


@linux_only
def test_the_limit_of_open_files_is_raised_before_the_first_visitor(classroom):
    assert psutil.Process(classroom[0].pid).rlimit(psutil.RLIMIT_NOFILE) == (2048, 2048)
    assert "ulimit" not in classroom[1]()


@linux_only
def test_under_streamlit_run_it_is_raised_too_and_a_low_hard_limit_is_named_once(cloud):
    assert psutil.Process(cloud[0].pid).rlimit(psutil.RLIMIT_NOFILE) == (1024, 1024)
    assert cloud[1]().count("only 1,024 files") == 1 and f"(ulimit -Hn) to {open_files.WANTED}" in cloud[1]()


@linux_only
@pytest.mark.parametrize("ending", ["SIGTERM", "SIGKILL"])
def test_a_sweep_that_is_ended_leaves_no_workers_even_without_pgrep(ending, tmp_path):
    def started():
        return [each for each in psutil.Process(sweep.pid).children() if "LokyProcess" in " ".join(each.cmdline())]

    environment = os.environ | {"PATH": str(tmp_path), "LOKY_MAX_CPU_COUNT": "1"}
    command = [sys.executable, "-c", ENDLESS_SWEEP]
    with subprocess.Popen(command, cwd=ROOT, env=environment, stderr=subprocess.PIPE, text=True) as sweep:
        try:
            until(started)
            (worker,) = started()
            until(lambda: any("psutil" in each.path for each in worker.memory_maps()))  # it has its initializer
            sweep.send_signal(signal.Signals[ending])
            _, printed = sweep.communicate(timeout=60)
        finally:
            sweep.kill()
    until(lambda: has_ended(worker))
    if ending == "SIGTERM":
        assert sweep.returncode == 143 and "The sweep was stopped" in printed and "Traceback" not in printed


def test_it_prints_the_address_for_the_class_and_asks_nobody_for_one(classroom):
    server, printed = classroom
    port = int(server.url.rpartition(":")[2])
    stranger = HTTPConnection("127.0.0.1", port)
    handshake = {
        "Upgrade": "websocket",
        "Connection": "Upgrade",
        "Sec-WebSocket-Version": "13",
        "Sec-WebSocket-Key": "A" * 22 + "==",
    }
    stranger.request("GET", "/course/_stcore/stream", headers=handshake | {"Origin": "http://elsewhere.invalid"})
    assert stranger.getresponse().status == 403
    assert f"http://192.0.2.7:{port}/course" in printed() and "ASKED" not in printed() and "Streamlit" not in printed()


def test_the_hosts_own_settings_beat_those_that_we_ship(classroom):
    async def limit():
        async with visiting(f"{classroom[0].url}/course", "fit", "source=file") as visitor:
            return (await visitor.rerun()).upload_megabytes

    assert run_to_end(limit()) == 1


def test_streamlits_scripts_are_sent_compressed_to_browsers_that_take_that(classroom):
    script = max(static_files("js"), key=lambda path: path.stat().st_size)

    async def fetch():
        async with visiting(f"{classroom[0].url}/course", "lessons", "") as visitor:
            await visitor.rerun()
            asks = [(script.name, "Accept-Encoding: gzip\r\n"), (script.name, ""), ("missing.js", "")]
            return [await visitor.http.request("GET", f"static/js/{name}", headers) for name, headers in asks]

    (_, compressed), (_, plain), (status, _) = run_to_end(fetch())
    assert gzip.decompress(compressed) == plain == script.read_bytes()
    assert len(compressed) < len(plain) / 2 and status == 404


def test_streamlits_styles_tell_a_browser_that_is_too_old_for_its_scripts(classroom):
    (styles,) = (path for path in static_files("css") if path.name.startswith("index."))

    async def fetch():
        async with visiting(f"{classroom[0].url}/course", "lessons", "") as visitor:
            await visitor.rerun()
            return await visitor.http.request("GET", f"static/css/{styles.name}", "")

    _, sent = run_to_end(fetch())
    assert sent.startswith(styles.read_bytes()) and b"iOS 16.4" in sent


def test_the_health_check_follows_the_base_path(classroom, monkeypatch):
    monkeypatch.setenv("STREAMLIT_SERVER_PORT", classroom[0].url.rpartition(":")[2])
    assert not is_healthy()
    monkeypatch.setenv("STREAMLIT_SERVER_BASE_URL_PATH", "course")
    assert is_healthy()


@pytest.mark.skipif(not hasattr(os, "killpg"), reason="signals a process group, which Windows cannot")
def test_ctrl_c_during_a_job_ends_everything_without_a_traceback(classroom):
    server, printed = classroom

    async def interrupt():
        async with visiting(f"{server.url}/course", "sweep", "points=40&runs=10&base=steps:123") as visitor:
            job = asyncio.create_task(visitor.rerun())
            while not priority.has_long_worker(psutil.Process(server.pid)):
                await asyncio.sleep(0.05)
            everyone = [psutil.Process(server.pid), *psutil.Process(server.pid).children()]
            os.killpg(server.pid, signal.SIGINT)
            with suppress(ConnectionClosed):
                await job
            return everyone

    for process in run_to_end(asyncio.wait_for(interrupt(), 60)):
        until(lambda process=process: has_ended(process))
    assert "Traceback" not in printed()
