"""The flags for the fields of Rules."""

from pathlib import Path

from commutepool.cli.flags.flag import Flag
from commutepool.model.rules import MAX_CAPACITY, Preset, Windows

RULE_FLAGS = (
    Flag("--capacity", int, "N", f"Seats in a vehicle, from 1 to {MAX_CAPACITY}."),
    Flag("--flex", float, "MINUTES", "How far a trip may be shifted."),
    Flag("--detour", float, "PERCENT", "Extra ride time over the direct trip."),
    Flag("--stop-time", int, "SECONDS", "Time at each pickup and drop-off."),
    Flag("--windows", Windows, None, "Where an inbound trip's window is. shift: never late, never early."),
    Flag("--extra-ride", float, "MINUTES", "Added to each ride limit."),
    Flag("--boarding-time", int, "SECONDS", "Between riders at one place. The stop time by default."),
    Flag("--preset", Preset, None, "shifts: --windows shift --flex 15 --extra-ride 10 --boarding-time 5."),
    Flag("--walk", float, "METERS", "How far riders may walk to a meeting point."),
    Flag(
        "--stops", Path, "FILE", "Meeting points: a table (stop, lat, lon) or a GTFS feed. Else from --roads."
    ),
    Flag("--traffic", str, "FILE|rush-hour", "Time factors by hour (from, factor), or an assumed weekday."),
    Flag("--on-time", float, "PERCENT", "Promise that trips are on time on so many ordinary days."),
    Flag("--day-spread", float, "PERCENT", "How much all drives of an ordinary day vary together."),
    Flag("--leg-spread", float, "PERCENT", "How much each drive varies besides."),
    Flag("--vehicles", Path, "FILE", "A table of types: seats, counts, depots, costs, hours, batteries."),
    Flag("--chargers", str, "SITE,SITE", "Where vehicles may charge. Each at its depot by default."),
)
