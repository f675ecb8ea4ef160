"""Travel from a routing server."""

from commutepool.travel.servers.server import Server

__all__ = ["Server"]
