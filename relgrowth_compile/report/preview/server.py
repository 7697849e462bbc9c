"""Serving a draft to this machine's own browser."""

import io
import json
import secrets
import socket
import socketserver
import sys
import time
from contextlib import suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from typing import Any
from urllib.parse import quote

from pydantic import TypeAdapter, ValidationError

from relgrowth_compile.report.bundled import TEMPLATES
from relgrowth_compile.report.preview.draft import LiveDraft
from relgrowth_compile.spec.diagnostics import SetupError

_LOOPBACK = "127.0.0.1"
_SCRIPTS = {path.name for path in (TEMPLATES / "preview").glob("*.js")}
_ENTRIES = TypeAdapter(list[tuple[str, str]])
_LARGEST_REQUEST = 1_000_000
"""Bytes, with its headers. A plan's own limit is half of it."""
_SECONDS_TO_ARRIVE = 10.0
_DOCUMENTS = {
    "pdf": "application/pdf",
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
}


class PreviewServer(socketserver.ThreadingTCPServer):
    """HTTPServer is not the base, because it looks its own name up on the network."""

    daemon_threads = True
    request_queue_size = 32
    allow_reuse_address = sys.platform != "win32"  # On Windows it would let two servers share the port.

    def __init__(self, draft: LiveDraft, port: int) -> None:
        self.draft = draft
        try:
            super().__init__((_LOOPBACK, port), _Handler)
        except OSError as error:
            raise SetupError(f"cannot serve on port {port}: {str(error.strerror).lower()}. Try another.") from error
        # The secret is in the path, because a browser sends a cookie to every port of a host.
        self.root = f"/{secrets.token_hex(16)}/" if draft.editing else "/"
        self.address = f"http://{_LOOPBACK}:{self.server_address[1]}{self.root}"
        self.tickets: list[str] = []

    def address_to_open(self) -> str:
        """Return an address for a browser's command line. Other users may read that, so it leads here only once."""
        if not self.draft.editing:
            return self.address
        self.tickets.append(f"/{secrets.token_hex(16)}")
        return self.address.removesuffix(self.root) + self.tickets[-1]


class _Request(io.RawIOBase):
    """A request that must arrive whole in time. A socket's own timeout would start again at each byte."""

    def __init__(self, connection: socket.socket) -> None:
        self._connection, self._deadline = connection, time.monotonic() + _SECONDS_TO_ARRIVE
        self._size = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        left = self._deadline - time.monotonic()
        if left <= 0 or self._size > _LARGEST_REQUEST:
            raise ConnectionAbortedError
        self._connection.settimeout(left)
        self._size += (size := self._connection.recv_into(buffer))
        self._connection.settimeout(_SECONDS_TO_ARRIVE)
        return size


class _Handler(BaseHTTPRequestHandler):
    server: PreviewServer

    def setup(self) -> None:
        super().setup()
        self.rfile.close()
        self.rfile = io.BufferedReader(_Request(self.connection))

    def handle(self) -> None:
        with suppress(ConnectionError):
            super().handle()

    def end_headers(self) -> None:
        for name, value in _HEADERS.items():
            self.send_header(name, value)
        super().end_headers()

    def do_GET(self) -> None:
        draft = self.server.draft
        match self._route():
            case None if self._is_own() and self._takes_ticket():
                self.send_response(HTTPStatus.SEE_OTHER)
                self.send_header("Location", self.server.root)
                self.end_headers()
            case None:
                self._forbid()
            case [""]:
                self._reply(draft.html(), "text/html; charset=utf-8")
            case ["edition"]:
                self._reply(draft.edition().encode(), "text/plain; charset=utf-8")
            case [name] if name in _SCRIPTS:
                self._reply((TEMPLATES / "preview" / name).read_bytes(), "text/javascript; charset=utf-8")
            case ["favicon.ico"]:
                self._reply(b"", "image/x-icon")
            case ["figures", edition, key]:
                self._reply(draft.figure(edition, key), "image/svg+xml; charset=utf-8")
            case ["download", format] if draft.editing and format in _DOCUMENTS:
                self._download(format)
            case _:
                self.send_error(HTTPStatus.NOT_FOUND)

    def do_POST(self) -> None:
        """Take the form's entries. Another site cannot send JSON without a preflight, which is never granted."""
        size = self.headers.get("Content-Length", "")
        if not (size.isdecimal() and len(size) < 20):
            return self.send_error(HTTPStatus.BAD_REQUEST)
        if int(size) > _LARGEST_REQUEST:
            return self.send_error(HTTPStatus.REQUEST_ENTITY_TOO_LARGE)
        content, route, draft = self.rfile.read(int(size)), self._route(), self.server.draft
        if route is None or self.headers.get_content_type() != "application/json":
            return self._forbid()
        try:
            typed = dict(_ENTRIES.validate_json(content))
        except ValidationError:
            return self.send_error(HTTPStatus.BAD_REQUEST)
        match route:
            case ["what-if"]:
                answer = draft.what_if(typed)
            case ["options"] if draft.editing:
                answer = draft.options(typed)
            case ["save", version] if draft.editing and version:
                answer = draft.save(typed, version)
            case _:
                answer = None
        return self._reply(None if answer is None else json.dumps(answer).encode(), "application/json")

    def _route(self) -> list[str] | None:
        """Return the parts of the path after the secret, or None for a request that is refused."""
        root, path = self.server.root, self.path.partition("?")[0]
        has_secret = secrets.compare_digest(path[: len(root)].encode(), root.encode())
        return path[len(root) :].split("/") if has_secret and self._is_own() else None

    def _takes_ticket(self) -> bool:
        with suppress(ValueError):
            self.server.tickets.remove(self.path)
            return True
        return False

    def _is_own(self) -> bool:
        """Whether a request is from our own page, or is the user opening it.

        A web page can point a name of its own at this address, so the host must be a loopback name too.
        """
        host, site = self.headers.get("Host", ""), self.headers.get("Sec-Fetch-Site", "none")
        return (
            host.partition(":")[0] in (_LOOPBACK, "localhost")
            and self.headers.get("Origin", f"http://{host}") == f"http://{host}"
            and (site in ("same-origin", "none") or self.headers.get("Sec-Fetch-Mode") == "navigate")
        )

    def _forbid(self) -> None:
        self.send_error(HTTPStatus.FORBIDDEN, explain="Open the whole address that relgrowth preview printed")

    def _download(self, format: str) -> None:
        try:
            content, warnings = self.server.draft.download(format)
        except SetupError as error:
            return self._reply(str(error).encode(), "text/plain; charset=utf-8", HTTPStatus.CONFLICT)
        return self._reply(content, _DOCUMENTS[format], warnings=" ".join(warnings))

    def _reply(self, content: bytes | None, kind: str, status: HTTPStatus = HTTPStatus.OK, warnings: str = "") -> None:
        if content is None:
            return self.send_error(HTTPStatus.NOT_FOUND)
        self.send_response(status)
        self.send_header("Content-Type", kind)
        self.send_header("Content-Length", str(len(content)))
        if warnings:
            self.send_header("Relgrowth-Warnings", quote(warnings))
        self.end_headers()
        self.wfile.write(content)
        return None

    def log_message(self, format: str, *args: Any) -> None:
        """Say nothing: the page asks for its edition several times a second."""
