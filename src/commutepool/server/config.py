"""What the person who starts the server decides. Only this names a path, a URL or a cluster."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from commutepool.api.options import Options
from commutepool.intake.geocoders.geocoder import Geocoder
from commutepool.server import example
from commutepool.server.job import Job
from commutepool.server.plan_folder import upload_path
from commutepool.system.cores import all_cores
from commutepool.system.errors import InputError
from commutepool.travel.town.town import Town


@dataclass(frozen=True)
class TravelChoice:
    """A source of travel times that a request may choose by name."""

    label: str
    keywords: dict[str, Any]


@dataclass(frozen=True)
class Config:
    """The flags of `serve`. `hosts` are the names that the server goes by, besides its own addresses."""

    data: Path
    runs: int
    max_upload_mb: float
    hosts: Sequence[str] = ()
    roads: Sequence[Path] = ()
    services: Mapping[str, Any] = field(default_factory=dict)
    """The router, the geocoder, the cluster and the threads, as keywords of `Options.of`."""

    def __post_init__(self) -> None:
        """A wrong flag is told now, and not to the first user."""
        for path in self.roads:
            if not path.is_file():
                raise InputError(f"{path} is not a file. Give --roads an OpenStreetMap extract.")
        if len({path.name for path in self.roads}) < len(self.roads):
            raise InputError("Two maps of --roads have the same file name. Rename one of them.")
        options = Options.of(**self.services)
        options.travel.source()
        if isinstance(geocoder := options.table.geocoder, str):
            Geocoder(geocoder, options.table.geocoder_url)
        elif options.table.geocoder_url:
            raise InputError("--geocoder-url needs --geocoder. Add --geocoder census, geocodio or nominatim.")

    @cached_property
    def travel(self) -> dict[str, TravelChoice]:
        """The first is the default."""
        choices = {path.name: TravelChoice(f"The map {path.name}", {"roads": path}) for path in self.roads}
        if router := self.services.get("router"):
            keywords = {"router": router, "router_url": self.services["router_url"]}
            choices[router] = TravelChoice(f"The routing server ({router})", keywords)
        return choices | {
            "estimate": TravelChoice("Estimated from coordinates", {}),
            example.TRAVEL: TravelChoice("The example's made-up town", {"travel": Town()}),
        }

    def job(
        self, folder: Path, uploads: Mapping[str, str], options: Mapping[str, Any], cache: Path | None = None
    ) -> Job:
        """Join a request's options, which have been admitted, to its uploads and to the server's own."""
        paths = {field: upload_path(folder, field, name) for field, name in uploads.items()}
        commuters = paths.pop("commuters")
        keywords = {name: value for name, value in self.services.items() if not name.startswith("router")}
        most_workers = keywords.get("workers") or all_cores()
        keywords |= {name: value for name, value in options.items() if name not in ("travel", "start_from")}
        if "workers" in options:
            keywords["workers"] = min(options["workers"], most_workers)
        if (travel := options.get("travel")) is not None:
            if travel not in self.travel:
                raise InputError(
                    f"The server no longer has {travel}. Start it with that, or choose other travel times."
                )
            keywords |= self.travel[travel].keywords
        return Job(folder, commuters, keywords | paths, cache)
