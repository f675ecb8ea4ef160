"""commutepool inspect"""

from typing import Annotated

from typer import Option

from commutepool.cli.flags.flag import Given, with_flags
from commutepool.cli.flags.rules import RULE_FLAGS
from commutepool.cli.flags.table import TABLE_FLAGS, Commuters
from commutepool.cli.flags.travel import TRAVEL_FLAGS
from commutepool.system.errors import InputError
from commutepool.system.wording import counted


@with_flags(*TABLE_FLAGS, *TRAVEL_FLAGS, *RULE_FLAGS)
def inspect(
    given: Given,
    commuters: Commuters,
    as_json: Annotated[bool, Option("--json", help="Print all of it as JSON, with every row.")] = False,
) -> None:
    """Show how a table is understood, with every fault, and solve nothing."""
    import json

    from commutepool.api.inspect import inspect as inspect_table
    from commutepool.cli.inspection_text import inspection_lines

    found = inspect_table(commuters, **given)
    print(json.dumps(found.as_dict()) if as_json else "\n".join(inspection_lines(found)))
    own = {fault for row in found.rows for fault in row.faults}
    skippable = given.get("skip_bad_rows") and found.community.commuters and own.issuperset(found.faults)
    if found.faults and not skippable:
        raise InputError(f"{found.source} cannot be planned as it is: {counted(len(found.faults), 'fault')}.")
