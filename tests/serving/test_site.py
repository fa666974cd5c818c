import gzip
import re

import pytest

from components.serving import compression
from components.serving.site import protected_app

GZIP = {"Accept-Encoding": "gzip, deflate"}
PORTRAIT = "/course/api/portrait?model=linear"


@pytest.fixture(scope="module")
def client():
    return protected_app("/course/").server.test_client()


def files_of(client):
    return re.findall(r'(?:src|href)="([^"]+)"', client.get("/course/").text)


def test_health_is_answered_with_and_without_the_prefix(client):
    assert [client.get(path).status_code for path in ("/healthz", "/course/healthz")] == [200, 200]


def test_security_headers_leave_embedding_possible(client):
    headers = client.get("/course/").headers
    policy = headers["Content-Security-Policy"]
    assert "default-src 'self'" in policy and not re.search("script-src[^;]*unsafe", policy)
    assert "frame-ancestors" not in policy and "X-Frame-Options" not in headers
    assert headers["X-Content-Type-Options"] == "nosniff"


def test_files_are_under_the_prefix_and_kept_by_browsers(client):
    assert client.get("/course/").cache_control.no_cache
    for path in files_of(client):
        reply = client.get(path, headers=GZIP)
        assert path.startswith("/course/") and reply.status_code == 200
        assert reply.cache_control.max_age > 30 * 86400, path


def test_static_file_is_compressed_once(client, monkeypatch):
    path = max(files_of(client), key=lambda path: len(client.get(path).data))
    first = client.get(path, headers=GZIP)
    assert gzip.decompress(first.data) == client.get(path).data
    assert "Accept-Encoding" in first.vary
    monkeypatch.delattr(compression.gzip, "compress")
    assert client.get(f"{path}?another", headers=GZIP).data == first.data


def test_replies_are_compressed_for_other_machines_only(client):
    local = client.get(PORTRAIT, headers=GZIP)
    proxied = client.get(PORTRAIT, headers=GZIP | {"X-Forwarded-For": "192.0.2.1"})
    assert local.json["equilibria"] and gzip.decompress(proxied.data) == local.data


def test_oversized_request_names_the_limit(client):
    reply = client.post("/course/api/portrait", data={"eq": "x" * 2_000_000})
    assert reply.status_code == 400 and "limit" in reply.json["error"]
