"""Who may use the server."""

import os
import re
import secrets

from commutepool.system.errors import InputError

TOKEN_VARIABLE = "COMMUTEPOOL_TOKEN"


class Access:
    """The server's token, and tickets that a page can trade for it once.

    A link carries a ticket and never the token, as links stay in the browser's history and show in the list
    of processes.
    """

    def __init__(self, token: str | None = None) -> None:
        if token and not re.fullmatch(r"[!-~]+", token):
            raise InputError(
                f"{TOKEN_VARIABLE} has a space or a character that no header can carry. "
                "Use ASCII letters, digits and signs, or unset it for a random token."
            )
        self.is_random = not token
        self.token = token or secrets.token_hex(20)
        self._tickets: set[str] = set()

    @classmethod
    def from_environment(cls) -> "Access":
        """Takes the variable out of the environment, so that no run inherits it."""
        return cls(os.environ.pop(TOKEN_VARIABLE, None))

    def admits(self, authorization: str) -> bool:
        """Whether an Authorization header holds the token."""
        return secrets.compare_digest(_bearer(authorization).encode(), self.token.encode())

    def new_ticket(self) -> str:
        """A secret that `redeem` takes once."""
        ticket = secrets.token_hex(16)
        self._tickets.add(ticket)
        return ticket

    def redeem(self, authorization: str) -> bool:
        """Whether an Authorization header holds an unused ticket, which is then used."""
        ticket = _bearer(authorization)
        is_unused = ticket in self._tickets
        self._tickets.discard(ticket)
        return is_unused


def _bearer(authorization: str) -> str:
    scheme, _, secret = authorization.partition(" ")
    return secret.strip() if scheme.lower() == "bearer" else ""
