"""gzip for replies. Static files are compressed hard, and once; computed replies lightly, each time."""

import gzip
import ipaddress
import zlib

from flask import Response, request

from components.cache import ResultCache
from components.replies import is_computed

SMALLEST = 1000  # bytes
STATIC_FILES = ResultCache(max_bytes=16_000_000, max_entries=300)
_TEXT_TYPES = ("text/", "application/json", "application/javascript", "image/svg")


def compress(reply: Response) -> Response:
    if reply.status_code != 200 or not (reply.mimetype or "").startswith(_TEXT_TYPES) or reply.content_encoding:
        return reply
    computed = is_computed()
    if reply.cache_control.max_age and not computed:
        reply.cache_control.public = reply.cache_control.immutable = True
    reply.vary.add("Accept-Encoding")
    if not request.accept_encodings["gzip"] or (computed and _is_local()):
        return reply
    reply.direct_passthrough = False
    body = reply.get_data()
    if len(body) < SMALLEST:
        return reply
    if computed:
        reply.set_data(gzip.compress(body, 1, mtime=0))
    else:
        # Keyed by content, because Dash serves one file under any number of version stamps.
        key = (len(body), zlib.crc32(body), zlib.adler32(body))
        reply.set_data(STATIC_FILES.get(key, lambda: gzip.compress(body, 6, mtime=0)))
    reply.content_encoding = "gzip"
    return reply


def _is_local() -> bool:
    """A browser on this machine gets a portrait sooner uncompressed."""
    try:
        return "X-Forwarded-For" not in request.headers and ipaddress.ip_address(request.remote_addr or "").is_loopback
    except ValueError:
        return False
