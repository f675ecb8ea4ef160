"""The flags for the fields of TravelOptions."""

from pathlib import Path

from commutepool.cli.flags.flag import Flag

MAP_FLAGS = (
    Flag("--roads", Path, "FILE", "Travel times from an OpenStreetMap extract."),
    Flag("--router", str, "NAME", "Travel times from osrm, valhalla or graphhopper."),
    Flag("--router-url", str, "URL", "The routing server's address."),
)
TRAVEL_FLAGS = (
    Flag("--matrix", Path, "FILE", "Travel times from JSON, a square table, or a row for each pair."),
    Flag("--matrix-time", str, "s|min|h|ms", "The unit of the matrix's times, if it does not say (s)."),
    Flag("--matrix-distance", str, "m|km|mi|ft", "The unit of its distances, if it does not say (m)."),
    *MAP_FLAGS,
    Flag("--slowdown", float, "PERCENT", "Lengthen every travel time, for rush hour."),
)
