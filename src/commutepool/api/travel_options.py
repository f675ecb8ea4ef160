"""The options that say where travel times come from."""

import os
from dataclasses import dataclass, field

from commutepool.system.errors import InputError
from commutepool.travel.source import TravelSource


@dataclass(frozen=True)
class TravelOptions:
    """`travel` is a source that is already made. A `local` field names a file or a service."""

    travel: TravelSource | None = field(default=None, metadata={"local": True})
    matrix: str | os.PathLike[str] | None = field(default=None, metadata={"local": True})
    roads: str | os.PathLike[str] | None = field(default=None, metadata={"local": True})
    router: str | None = field(default=None, metadata={"local": True})
    router_url: str | None = field(default=None, metadata={"local": True})
    slowdown: float = 0.0
    matrix_time: str | None = None
    matrix_distance: str | None = None

    def source(self) -> TravelSource | None:
        """The source of travel times that was named, if any."""
        named = [f"--{n}" for n in ("travel", "matrix", "roads", "router") if getattr(self, n) is not None]
        if len(named) > 1:
            raise InputError(f"{' and '.join(named)} each give travel times. Keep one of them.")
        if self.matrix is None and (self.matrix_time or self.matrix_distance):
            flag = "--matrix-time" if self.matrix_time else "--matrix-distance"
            raise InputError(f"{flag} needs --matrix. Name the file, or leave out its unit.")
        if self.router is not None:
            from commutepool.travel.servers import Server

            return Server(self.router, self.router_url or "")
        if self.router_url:
            raise InputError("--router-url needs --router. Add --router osrm, valhalla or graphhopper.")
        if self.matrix is not None:
            from commutepool.travel.matrix_file import Matrix

            return Matrix(self.matrix, self.matrix_time, self.matrix_distance)
        if self.roads is not None:
            from commutepool.travel.roads import Roads

            return Roads(self.roads)
        return self.travel
