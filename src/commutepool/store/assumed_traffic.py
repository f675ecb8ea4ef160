"""The mark that a table or a map layer carries where its times rest on traffic that nobody measured."""

from commutepool.model.rules import Rules

COLUMN = "assumed_traffic"


def assumed_traffic(rules: Rules) -> dict[str, str]:
    """The column with the built-in profile's name, or nothing."""
    return {COLUMN: rules.traffic.name} if rules.traffic and rules.traffic.assumed else {}
