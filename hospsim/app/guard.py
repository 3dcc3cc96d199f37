"""What the server refuses, before Shiny sees it.

Any site that the user has open can send requests to 127.0.0.1, or point its own name there.
"""

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from .uploads import MOST_BYTES, TOO_LARGE

_HEADERS = {
    # Shiny evaluates the conditions of its panels, and sets styles on elements.
    "Content-Security-Policy": "default-src 'self'; script-src 'self' 'unsafe-eval'; "
    "style-src 'self' 'unsafe-inline'; img-src 'self' data:; object-src 'none'; base-uri 'none'; "
    "form-action 'none'; frame-ancestors 'self'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}


class Guard:
    def __init__(self, app: ASGIApp, port: int) -> None:
        self._app = app
        names = ("127.0.0.1", "localhost")
        self._hosts = {f"{name}:{port}" for name in names} | set(names if port == 80 else ())

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        refusal = None if scope["type"] == "lifespan" else self._refusal(scope)
        if refusal is None:
            await self._app(scope, receive, send_with_headers)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close", "code": 1008})
        else:
            await refusal(scope, receive, send_with_headers)

    def _refusal(self, scope: Scope) -> PlainTextResponse | None:
        headers = Headers(scope=scope)
        host = headers.get("host", "").lower()
        if host not in self._hosts:
            return PlainTextResponse("hospsim answers only at the address that it printed.", 403)
        if not _from_own_page(scope, headers, f"http://{host}"):
            return PlainTextResponse("hospsim answers only its own page.", 403)
        if "transfer-encoding" in headers:
            return PlainTextResponse("An upload must state its length.", 411)
        if int(headers.get("content-length", 0)) > MOST_BYTES:
            return PlainTextResponse(TOO_LARGE, 413)
        return None


def _from_own_page(scope: Scope, headers: Headers, own: str) -> bool:
    """Browsers name the origin of all but a plain GET. A link from elsewhere may open the page itself."""
    if scope.get("method") not in ("GET", "HEAD") or "origin" in headers:
        return headers.get("origin") == own
    opens_page = scope["path"] == "/" and headers.get("sec-fetch-dest") == "document"
    return opens_page or headers.get("sec-fetch-site", "none") in ("none", "same-origin")
