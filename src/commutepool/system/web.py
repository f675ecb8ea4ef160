"""All of commutepool's HTTP: patient with a busy service, and silent about keys."""

import hashlib
import json
import logging
import os
import re
import time
from collections.abc import Callable, Mapping
from contextvars import ContextVar
from dataclasses import dataclass
from email.utils import parsedate_to_datetime
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar
from urllib.parse import parse_qsl, quote_plus, unquote, urlsplit

from commutepool.system.errors import InputError, ServiceError

if TYPE_CHECKING:
    import httpx

_Answer = TypeVar("_Answer")
_TRIES = 6
_TIMEOUTS = 3
_FIRST_WAIT_S = 0.25
_LONGEST_WAIT_S = 120
_MAX_REPLY_BYTES = 100_000_000
_SECRET_NAME = re.compile("key|token|secret|pass|auth|sig", re.IGNORECASE)
_sending = ContextVar("sending", default=False)


class Key(NamedTuple):
    """The environment variable that holds a key. It is sent as `parameter`, or else as a bearer token."""

    variable: str
    parameter: str | None = None
    required: bool = False


class RefusedError(ServiceError):
    """The service rejected a request, and would do so again."""

    def __init__(self, message: str, status: int = 0, details: Mapping[str, Any] | None = None) -> None:
        super().__init__(message)
        self.status, self.details = status, details or {}


@dataclass(frozen=True)
class Reply:
    """The body of a reply."""

    content: bytes

    def text(self) -> str:
        """The body as UTF-8."""
        return self.content.decode("utf-8-sig", errors="replace")

    def json(self) -> Any:
        """The body as JSON."""
        return json.loads(self.content)


class Service:
    """One endpoint of an outside service. Messages show its host alone, as a URL may hold a key.

    Args:
        kind: What to call it, such as "osrm server".
        flag: The flag that gave `url`.
        url: The service's address. It may hold some or all of `path`, and a query to send each time.
        path: The endpoint's usual path.
        interval_s: The least time between two requests, unless the service is on this machine.
    """

    def __init__(
        self, kind: str, flag: str, url: str, path: str, *,
        key: Key | None = None, timeout_s: float = 30, interval_s: float = 0,
    ) -> None:  # fmt: skip
        try:
            parts = urlsplit(url.strip())
            sound = parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
        except (ValueError, AttributeError):
            sound = False
        if not sound or re.search(r"[\x00-\x20]", url.strip()):
            raise InputError(f"{flag} is not a web address. Give one like http://localhost:5000.")
        host, endpoint = parts.netloc.rpartition("@")[2], _complete(parts.path.rstrip("/"), path)
        self.name = f"the {kind} at {host}"
        self.local = bool(re.fullmatch(r"localhost|127(\.\d+){3}|::1", parts.hostname or ""))
        self._url = f"{parts.scheme}://{host}{endpoint}"
        self._query = dict(parse_qsl(parts.query))
        self._login = (unquote(parts.username), unquote(parts.password or "")) if parts.username else None
        options = sorted(item for item in self._query.items() if not _SECRET_NAME.search(item[0]))
        self.identity = hashlib.sha256(repr((kind, self._url, options)).encode()).hexdigest()[:32]
        self._flag, self._key, self._timeout_s = flag, key, timeout_s
        self._interval_s = 0 if self.local else interval_s
        self._next_request = 0.0
        self._client: httpx.Client | None = None

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_client": None}

    def close(self) -> None:
        """Drop the connection. The next request opens another."""
        if self._client is not None:
            self._client.close()
            self._client = None

    def request(
        self, read: Callable[[Reply], _Answer], path: str = "", *, query: Mapping[str, str] | None = None,
        json: object = None, form: Mapping[str, str] | None = None,
        files: Mapping[str, tuple[str, bytes, str]] | None = None,
    ) -> _Answer:  # fmt: skip
        """GET, or POST if there is a body, and `read` the reply.

        A lost connection, a timeout, a 429, a 5xx, and a reply on which `read` trips are tried again.

        Raises:
            RefusedError: On any other status. A redirect is not followed, as it leads to a place that the
                user did not name.
            ServiceError: When the tries run out.
        """
        import httpx

        timeouts, wait_s = 0, 0.0
        for tries in range(1, _TRIES + 1):
            time.sleep(max(wait_s, self._next_request - time.monotonic(), 0))
            wait_s = _FIRST_WAIT_S * 2 ** (tries - 1)
            _sending.set(True)
            try:
                response, reply = self._send(path, query or {}, json=json, data=form, files=files)
            except httpx.TimeoutException:
                trouble = f"it did not answer within {self._timeout_s:g} s"
                if (timeouts := timeouts + 1) == _TIMEOUTS:
                    break
                continue
            except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
                trouble = f"the connection failed ({self._redact(str(error))})"
                continue
            finally:
                _sending.set(False)
                self._next_request = time.monotonic() + self._interval_s
            status = response.status_code
            if status == 200:
                try:
                    return read(reply)
                except Exception:  # a reply of the wrong shape can trip a reader in any way
                    trouble = "its reply was cut short or not of the expected form"
            elif status in (408, 429) or status >= 500:
                trouble = f"it answered {status} {httpx.codes.get_reason_phrase(status)}"
                # A rate limit that names no time is usually by the minute, which these waits add up to.
                wait_s = max(
                    wait_s, _asked_wait_s(response) or (8 * wait_s if status == 429 and tries > 1 else 0)
                )
                if wait_s > _LONGEST_WAIT_S:
                    raise ServiceError(
                        f"Cannot use {self.name}: {trouble}, and asks to wait {wait_s / 60:,.0f} minutes. "
                        "Try again then, or raise its rate limit."
                    )
            else:
                raise self._refusal(status, reply)
        raise ServiceError(
            f"Cannot use {self.name}: {trouble}, after {tries} tries. "
            f"Check {self._flag} and that the service is running, or try again later."
        )

    def _send(self, path: str, query: Mapping[str, str], **body: Any) -> tuple["httpx.Response", Reply]:
        import httpx

        if self._client is None:
            logging.getLogger("httpx").addFilter(_hide_urls)
            # A proxy from the environment would take a local service's requests off the machine.
            self._client = httpx.Client(
                headers={"User-Agent": "commutepool (shared commute planner)"},
                timeout=self._timeout_s,
                auth=self._login,
                trust_env=not self.local,
            )
        parameters, headers = {**self._query, **query}, {}
        if self._key and (key := self._key_value()):
            if self._key.parameter:
                parameters[self._key.parameter] = key
            else:
                headers["Authorization"] = f"Bearer {key}"
        method = "GET" if all(part is None for part in body.values()) else "POST"
        deadline, content = time.monotonic() + self._timeout_s, bytearray()
        with self._client.stream(
            method, self._url + path, params=parameters, headers=headers, **body
        ) as response:
            for chunk in response.iter_bytes():
                content += chunk
                # The client's own timeout is for each read, so a trickle would never end.
                if time.monotonic() > deadline:
                    raise httpx.ReadTimeout("too slow")
                if len(content) > _MAX_REPLY_BYTES:
                    raise ServiceError(
                        f"Cannot use {self.name}: its reply is far too long. Check {self._flag}."
                    )
        return response, Reply(bytes(content))

    def _key_value(self) -> str:
        if self._key is None:
            return ""
        key = os.environ.get(self._key.variable, "").strip()
        if not re.fullmatch("[!-~]+" if self._key.required else "[!-~]*", key):
            raise InputError(
                f"Set the environment variable {self._key.variable} to your key for {self.name}."
            )
        return key

    def _refusal(self, status: int, reply: Reply) -> RefusedError:
        try:
            details = dict(reply.json())
        except (ValueError, TypeError):
            details = {}
        said = self._redact(str(details.get("message") or details.get("error") or ""))
        remedy = f"Check {self._flag}."
        if status in (401, 402, 403) and self._key:
            remedy = f"Check the key in {self._key.variable}, and its quota."
        elif 300 <= status < 400:
            remedy = f"Redirects are not followed: give the final address with {self._flag}."
        reason = f" ({said[:300]!r})" if said else ""
        return RefusedError(
            f"Cannot use {self.name}: it answered {status}{reason}. {remedy}", status, details
        )

    def _redact(self, text: str) -> str:
        """Services quote a bad key in their complaints."""
        in_url = [value for name, value in self._query.items() if _SECRET_NAME.search(name)]
        for secret in filter(None, (self._key_value(), *in_url, *(self._login or ()))):
            text = text.replace(secret, "***").replace(quote_plus(secret), "***")
        return text


def _complete(given: str, usual: str) -> str:
    """Add what is missing of the usual path, whose version number and last part may differ."""
    have, want = given.split("/"), usual.split("/")[1:]
    kinds = [[re.sub(r"^v?[\d.]+$|\.php$", "", part) for part in parts] for parts in (have, want)]
    if kinds[0][-1] == kinds[1][-1] or (len(want) > 2 and kinds[0][-len(want) : -1] == kinds[1][:-1]):
        return given
    shared = max(n for n in range(len(want)) if n == 0 or (given and kinds[0][-n:] == kinds[1][:n]))
    return "/".join([*have, *want[shared:]])


def _asked_wait_s(response: "httpx.Response") -> float:
    """The pause that a reply asks for, as seconds, a date or a Unix time."""
    headers, asked = response.headers, "0"
    if response.status_code == 429:
        asked = headers.get("X-RateLimit-Period", asked)
        # GraphHopper's reset is that of the day's credits. While some are left, its limit is by the minute.
        left, cost = (headers.get(f"X-RateLimit-{name}", "") for name in ("Remaining", "Credits"))
        if not left.isdecimal() or int(left) < max(1, int(cost) if cost.isdecimal() else 1):
            asked = headers.get("X-RateLimit-Reset", asked)
    asked = headers.get("Retry-After", asked)
    try:
        seconds = float(asked) if re.fullmatch(r"[\d.]+", asked) else parsedate_to_datetime(asked).timestamp()
    except ValueError:
        return 0
    return max(0, seconds - time.time()) if seconds > 1e8 else seconds


def _hide_urls(record: logging.LogRecord) -> bool:
    """httpx logs each URL, and ours hold keys and homes. Other code's requests are left alone."""
    return not _sending.get()
