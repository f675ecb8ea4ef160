"""The flags for the fields of CalendarOptions."""

from commutepool.cli.flags.flag import Flag

CALENDAR_FLAGS = (
    Flag("--calendar", str, "WHEN", "A calendar file for each rider: a date, Mon-Fri, or table."),
    Flag("--time-zone", str, "ZONE", "For the calendars, such as America/Detroit."),
    Flag("--calendar-from", str, "DATE", "When weekly events begin. Today by default."),
    Flag("--calendar-until", str, "DATE", "When weekly events end. Never by default."),
)
