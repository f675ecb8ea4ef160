"""The flags that `plan` and `study` share."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from commutepool.model.rules import Rules, Windows
from commutepool.model.settings import Method, Objective, Settings
from commutepool.system.errors import InputError

if TYPE_CHECKING:
    from commutepool.model.community import Community
    from commutepool.travel.source import TravelSource


def _flag(metavar: str, text: str) -> Any:
    return Option(metavar=metavar, help=text)


def _switch(name: str, text: str) -> Any:
    return Option(name, help=text)


@dataclass(frozen=True)
class PlanOptions:
    """The flags as given."""

    commuters: Annotated[Path, Argument(metavar="COMMUTERS", help="The table of commuters.")]
    out: Annotated[Path, _flag("DIR", "The folder for the results.")]
    sites: Annotated[Path | None, _flag("FILE", "A table with the columns site, lat and lon.")] = None
    sheet: Annotated[str | None, _flag("NAME", "The commuters' sheet, by name or number.")] = None
    column: Annotated[list[str] | None, _flag("FIELD=NAME", "A field's column. May be repeated.")] = None
    skip_bad_rows: Annotated[bool, _switch("--skip-bad-rows", "List bad rows, and plan the rest.")] = False
    geocoder: Annotated[str | None, _flag("NAME", "Send addresses to census, geocodio or nominatim.")] = None
    geocoder_url: Annotated[str | None, _flag("URL", "The geocoder, in place of the public one.")] = None
    matrix: Annotated[Path | None, _flag("FILE", "Travel times from a JSON matrix.")] = None
    roads: Annotated[Path | None, _flag("FILE", "Travel times from an OpenStreetMap extract.")] = None
    router: Annotated[str | None, _flag("NAME", "Travel times from osrm, valhalla or graphhopper.")] = None
    router_url: Annotated[str | None, _flag("URL", "The routing server's address.")] = None
    slowdown: Annotated[float, _flag("PERCENT", "Lengthen every travel time, for rush hour.")] = 0
    capacity: Annotated[int, _flag("N", "Seats in a vehicle, from 1 to 8.")] = Rules.capacity
    flex: Annotated[float, _flag("MINUTES", "How far a trip may be shifted, either way.")] = Rules.flex
    detour: Annotated[float, _flag("PERCENT", "Extra ride time over the direct trip.")] = Rules.detour
    stop_time: Annotated[int, _flag("SECONDS", "Time at each pickup and drop-off.")] = Rules.stop_time
    windows: Annotated[Windows, Option(help="Where an inbound trip's window is.")] = Rules.windows
    objective: Annotated[Objective, Option(help="Fewest vehicles first, or distance alone.")] = "fleet"
    depot: Annotated[str, _flag("WHERE", "central (the busiest site), local, a site, or LAT,LON.")] = (
        "central"
    )
    method: Annotated[Method, Option(help="Our search, the paper's procedures, or carpooling.")] = "search"
    neighborhood_size: Annotated[int | None, _flag("N", "Keep vehicles within neighborhoods of N.")] = None
    max_vehicles: Annotated[int | None, _flag("N", "Serve as many commuters as N vehicles can.")] = None
    time_limit: Annotated[float | None, _flag("SECONDS", "For all solving. Grows with the input.")] = None
    iterations: Annotated[int | None, _flag("N", "Stop on work done, so a seed repeats its plan.")] = None
    no_bounds: Annotated[bool, _switch("--no-bounds", "Spend all the time on the plan.")] = False
    cold_start: Annotated[bool, _switch("--cold-start", "Seed ctspav or darp as the paper does.")] = False
    seed: Annotated[int, _flag("N", "The seed of all random choices.")] = 0
    workers: Annotated[int | None, _flag("N", "Threads to use. All cores by default.")] = None
    scheduler: Annotated[str | None, _flag("ADDRESS", "A Dask scheduler to run the jobs.")] = None
    anonymous: Annotated[bool, _switch("--anonymous", "No ids or exact homes in the report.")] = False

    def rules(self) -> Rules:
        """The riders' rules."""
        return Rules(self.capacity, self.flex, self.detour, self.stop_time, self.windows)

    def settings(self) -> Settings:
        """What to find."""
        given = {
            field.name: getattr(self, field.name) for field in fields(Settings) if hasattr(self, field.name)
        }
        return Settings(**given, bounds=not self.no_bounds)

    def community(self) -> "Community":
        """Read the tables, and look up their addresses if a geocoder was named."""
        from commutepool.intake.geocoders.geocoder import Geocoder
        from commutepool.intake.read_community import read_community

        if self.geocoder_url and not self.geocoder:
            raise InputError("--geocoder-url needs --geocoder. Add --geocoder census, geocodio or nominatim.")
        return read_community(
            self.commuters,
            self.sites,
            sheet=self.sheet,
            columns=_chosen_columns(self.column or []),
            skip_bad_rows=self.skip_bad_rows,
            geocoder=None if self.geocoder is None else Geocoder(self.geocoder, self.geocoder_url),
        )

    def travel(self) -> "TravelSource | None":
        """The source of travel times that was named, if any."""
        sources = {"--matrix": self.matrix, "--roads": self.roads, "--router": self.router}
        if len(named := [flag for flag, value in sources.items() if value is not None]) > 1:
            raise InputError(f"{' and '.join(named)} each give travel times. Keep one of them.")
        if self.router is not None:
            from commutepool.travel.servers import Server

            return Server(self.router, self.router_url or "")
        if self.router_url:
            raise InputError("--router-url needs --router. Add --router osrm, valhalla or graphhopper.")
        if self.matrix:
            from commutepool.travel.matrix_file import Matrix

            return Matrix(self.matrix)
        if self.roads:
            from commutepool.travel.roads import Roads

            return Roads(self.roads)
        return None


def _chosen_columns(choices: list[str]) -> dict[str, str]:
    columns: dict[str, str] = {}
    for choice in choices:
        field, equals, name = choice.partition("=")
        if not equals:
            raise InputError(f'--column is {choice!r}. Give FIELD=NAME, as in --column "arrive=Badge In".')
        if columns.setdefault(field.strip(), name) != name:
            raise InputError(f"--column names two columns for {field}. Keep one of them.")
    return columns


def with_plan_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command all of these flags, in place of its first parameter, which receives them."""
    shared = inspect.signature(PlanOptions).parameters
    own = list(inspect.signature(command).parameters.values())[1:]
    parameters = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in (*shared.values(), *own)]

    @functools.wraps(command)
    def wrapper(**given: Any) -> None:
        command(PlanOptions(**{name: given.pop(name) for name in shared}), **given)

    vars(wrapper)["__signature__"] = inspect.Signature(parameters)
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return wrapper
