"""Turns away a request before any route sees it."""

import re
from collections.abc import Iterable

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from commutepool.server import content_policy
from commutepool.server.access import Access

LOOPBACK = ("localhost", "127.0.0.1", "::1")
_WITHOUT_TOKEN = re.compile(r"/|/viewer|/sign-in|/static/[\w-]+\.\w+")
"""The app's own files, which hold no data, and the route that checks a ticket."""
_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([\w.-]+))(?::\d+)?")
_HEADERS = {
    "Content-Security-Policy": content_policy.APP,
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class Guard:
    """Checks the Host, the Origin, the token and the body's size, and adds the safety headers."""

    def __init__(self, app: ASGIApp, access: Access, hosts: Iterable[str], max_bytes: int) -> None:
        self._app, self._access, self._max_bytes = app, access, max_bytes
        self._hosts = {host.lower() for host in (*LOOPBACK, *hosts)}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            await self._app(scope, receive, send)
            return
        received_bytes = 0

        async def counted() -> Message:
            """A chunked body does not say its size ahead."""
            nonlocal received_bytes
            message = await receive()
            received_bytes += len(message.get("body", b""))
            if received_bytes > self._max_bytes:
                raise self._too_large()
            return message

        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        if refusal := self._refusal(scope):
            response = JSONResponse({"detail": refusal.detail}, refusal.status_code, refusal.headers)
            await response(scope, receive, with_headers)
        else:
            await self._app(scope, counted, with_headers)

    def _refusal(self, scope: Scope) -> HTTPException | None:
        headers = Headers(scope=scope)
        host = headers.get("host", "").lower()
        named = _HOST.fullmatch(host)
        reached_at = scope["server"][0]
        if not named or (named[1] or named[2]) not in {*self._hosts, reached_at}:
            return HTTPException(
                403, "The server does not go by this host name. Use its address, or add --allow-host NAME."
            )
        if any(o.lower() not in (f"http://{host}", f"https://{host}") for o in headers.getlist("origin")):
            return HTTPException(403, "The request comes from another site's page, so it is refused.")
        is_open = _WITHOUT_TOKEN.fullmatch(scope["path"])
        if not is_open and not self._access.admits(headers.get("authorization", "")):
            return HTTPException(
                401,
                "The token is missing or wrong. Send the server's token as Authorization: Bearer TOKEN.",
                {"WWW-Authenticate": "Bearer"},
            )
        if int(headers.get("content-length", 0)) > self._max_bytes:
            return self._too_large()
        return None

    def _too_large(self) -> HTTPException:
        return HTTPException(
            413,
            f"The request is larger than the limit of {self._max_bytes / 1e6:g} MB. "
            "Send smaller files, or start the server with a higher --max-upload.",
        )
