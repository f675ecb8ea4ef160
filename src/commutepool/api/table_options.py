"""The options that say how to read the commuter table."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING

from commutepool.model.community import Community
from commutepool.system.errors import InputError

if TYPE_CHECKING:
    from commutepool.intake.geocoders.geocoder import Geocoder


@dataclass(frozen=True)
class TableOptions:
    """Each field is a keyword of `read_community`. A `local` one names a file or a service."""

    sites: object = field(default=None, metadata={"local": True})
    sheet: str | None = None
    columns: Mapping[str, str] | None = None
    skip_bad_rows: bool = False
    geocoder: "Geocoder | str | None" = field(default=None, metadata={"local": True})
    geocoder_url: str | None = field(default=None, metadata={"local": True})
    shifts: object = field(default=None, metadata={"local": True})
    coordinates: bool | None = None

    def read(self, commuters: object) -> Community:
        """Read the tables, and look up their addresses if a geocoder was named."""
        from commutepool.intake.read_community import read_community

        keywords = {
            each.name: getattr(self, each.name) for each in fields(self) if each.name != "geocoder_url"
        }
        keywords["geocoder"] = self.made_geocoder()
        return read_community(commuters, **keywords)

    def made_geocoder(self) -> "Geocoder | None":
        """The geocoder that was named, if any."""
        from commutepool.intake.geocoders.geocoder import Geocoder

        if isinstance(self.geocoder, str):
            return Geocoder(self.geocoder, self.geocoder_url)
        if self.geocoder_url:
            raise InputError("--geocoder-url needs --geocoder. Add --geocoder census, geocodio or nominatim.")
        return self.geocoder
