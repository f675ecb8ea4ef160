"""What a child process can be asked to do. Only here is the library called on a user's files."""

import json
import shutil
import threading

from commutepool.api.inspect import inspect_with
from commutepool.api.options import Options
from commutepool.api.run import Run
from commutepool.planning.plan_days import named_days
from commutepool.prepare.depot import place_depot
from commutepool.server.child import Line
from commutepool.server.job import Job
from commutepool.server.live_progress import LiveProgress
from commutepool.server.outcome import outcome_of, write_moved
from commutepool.server.plan_folder import EARLIER, MOVED, RESULT, UPLOADS
from commutepool.server.record import Outcome
from commutepool.server.roster_view import roster_view
from commutepool.solve.methods import require_support

_QUICKLY_PREPARED_ROWS = 2000


def inspect(_: Line, job: Job) -> bytes:
    """How the roster is understood, already as JSON, which spares the server that work."""
    view = roster_view(inspect_with(Options.of(**job.keywords), job.commuters, trips=False))
    view["error"] = view["error"] and job.without_paths(view["error"])
    for kind in ("notes", "warnings"):
        view[kind] = list(map(job.without_paths, view[kind]))
    return json.dumps(view).encode()


def check(_: Line, job: Job) -> None:
    """Raise the errors that can be found without a map, a server or a search."""
    options = Options.of(**job.keywords)
    community = Run(options, job.folder / RESULT).read(job.commuters)
    require_support(community, options.rules, options.settings)
    needs_roads = options.travel.roads or options.travel.router
    is_quick = not needs_roads and len(community.commuters) <= _QUICKLY_PREPARED_ROWS
    for day in named_days(community).values():
        if is_quick:
            options.request.prepare(day)
        else:
            place_depot(day, options.settings.depot)


def plan(line: Line, job: Job) -> Outcome:
    """Plan, from the checkpoint if there is one, and save the result."""
    earlier = job.folder / EARLIER
    with LiveProgress(line.tell, job.without_paths) as progress:
        run = Run(Options.of(**job.keywords), job.folder / RESULT, progress)

        def pass_on_stop() -> None:
            line.stop.wait()
            run.cancel.set()

        threading.Thread(target=pass_on_stop, daemon=True).start()
        days = run.plan(run.read(job.commuters), earlier if earlier.is_dir() else None)
        run.save(days)
    # The geocoder writes its table for corrections beside the upload, where the user cannot get it.
    for table in (job.folder / UPLOADS).glob("*/*.geocoded*.csv"):
        if table not in (job.commuters, job.keywords.get("sites")):
            shutil.copy(table, run.out)
    write_moved(days, job.folder / MOVED)
    return outcome_of(days, run.out)
