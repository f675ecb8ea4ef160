"""What a browser may do with each page that the server sends."""

import base64
import hashlib
import re
from collections.abc import Iterable

_NOTHING = "default-src 'none'; base-uri 'none'; form-action 'none'"
_SCRIPT = re.compile(rb"<script>(.*?)</script>", re.DOTALL)
SCRIPT_HASH = r"^sha256-[A-Za-z0-9+/]{43}=$"

APP = (
    f"{_NOTHING}; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; frame-src 'self'; "
    "frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'"
)
"""With no trusted type, the browser refuses to parse any string as markup, so text can only stay text."""


def script_hashes(page: bytes) -> list[str]:
    """The hash of each inline script."""
    digests = (hashlib.sha256(script).digest() for script in _SCRIPT.findall(page))
    return [f"sha256-{base64.b64encode(digest).decode()}" for digest in digests]


def sandboxed(hashes: Iterable[str] = ()) -> str:
    """For a result's pages: only these scripts run, and they reach neither the token nor the network."""
    scripts = " ".join(f"'{digest}'" for digest in hashes) or "'none'"
    return (
        f"sandbox allow-scripts allow-modals; {_NOTHING}; script-src {scripts}; style-src 'unsafe-inline'; "
        "img-src data:; frame-ancestors 'self'"
    )
