"""The flags for the fields of TravelOptions."""

from pathlib import Path

from commutepool.cli.flags.flag import Flag

MAP_FLAGS = (
    Flag("--roads", Path, "FILE", "Travel times from an OpenStreetMap extract."),
    Flag("--router", str, "NAME", "Travel times from osrm, valhalla or graphhopper."),
    Flag("--router-url", str, "URL", "The routing server's address."),
)
TRAVEL_FLAGS = (
    Flag("--matrix", Path, "FILE", "Travel times from a JSON matrix."),
    *MAP_FLAGS,
    Flag("--slowdown", float, "PERCENT", "Lengthen every travel time, for rush hour."),
)
