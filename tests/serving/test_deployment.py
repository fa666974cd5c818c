"""Real processes: two servers behind nginx as deploy/nginx.conf has them, and the other ways to serve."""

import json
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from urllib.parse import urlsplit

import psutil
import pytest

from benchmarks.server import ROOT, Client, running_server
from tests.programs import required_program

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="these servers need fork")

QUERY = {"eq": "x' = a - x; y' = -y", "p.a": "1/4", "view": "-1,1,-1,1"}
WITHOUT_GUNICORN = "import runpy, sys; sys.modules['gunicorn'] = None; runpy.run_path('app.py', run_name='__main__')"
AS_ON_MACOS = """
import sys, types
from components.command import main, serve
serve.sys = types.SimpleNamespace(platform="darwin")
main.main()
"""


def assert_answers(url):
    reply = Client(url).post("api/portrait", QUERY)
    assert reply.status == 200
    assert [equilibrium["x"] for equilibrium in json.loads(reply.body)["equilibria"]] == [0.25]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def listening(command, port):
    with subprocess.Popen(command, cwd=ROOT) as process:
        try:
            while socket.socket().connect_ex(("127.0.0.1", port)):
                assert process.poll() is None
                time.sleep(0.1)
            yield
        finally:
            process.terminate()


@contextmanager
def nginx(folder, servers):
    port, site = free_port(), (ROOT / "deploy" / "nginx.conf").read_text()
    site = site.replace("listen 8080", f"listen 127.0.0.1:{port}")
    for example, server in zip(("127.0.0.1:8051", "127.0.0.1:8052"), servers, strict=True):
        site = site.replace(example, urlsplit(server.url).netloc)
    temporary = "".join(f"{kind}_temp_path {kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    (folder / "nginx.conf").write_text(
        "daemon off; master_process off; pid nginx.pid; error_log error.log; events {} http {"
        f"{temporary} log_format used $upstream_addr; access_log access.log used;\n{site}}}"
    )
    with listening([required_program("nginx"), "-p", folder, "-e", "error.log", "-c", "nginx.conf"], port):
        yield f"http://127.0.0.1:{port}/separatrix/"


def test_servers_behind_nginx_share_nothing_and_survive_deaths(tmp_path):
    required_program("nginx")
    with ExitStack() as stack:
        servers = [stack.enter_context(running_server("--workers", "1", "--prefix", "/separatrix/")) for _ in range(2)]
        url = stack.enter_context(nginx(tmp_path, servers))
        page = Client(url).get("")
        assert b'src="/separatrix/' in page.body and "Set-Cookie" not in page.headers
        for _ in range(4):
            assert_answers(url)
        assert set((tmp_path / "access.log").read_text().split()) == {urlsplit(s.url).netloc for s in servers}

        (victim,) = servers[0].workers()
        victim.kill()
        for _ in range(4):
            assert_answers(url)
        assert_answers(servers[0].url)
        assert servers[0].workers() != [victim]

        servers[1].process.terminate()
        psutil.wait_procs([servers[1].process], 30)
        for _ in range(4):
            assert_answers(url)


@pytest.mark.parametrize("program", [WITHOUT_GUNICORN, AS_ON_MACOS], ids=["without gunicorn", "as on macOS"])
def test_waitress_serves_where_gunicorn_cannot(program):
    with running_server(program=("-c", program)) as server:
        assert server.client().get("healthz").headers["Server"] == "waitress"
        assert_answers(server.url)


def test_gunicorn_serves_app_server():
    port = free_port()
    with listening([sys.executable, "-m", "gunicorn", "app:server", "--bind", f"127.0.0.1:{port}"], port):
        assert_answers(f"http://127.0.0.1:{port}/")
