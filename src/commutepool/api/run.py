"""The whole job, from a table to a folder of results, as the command and the server do it."""

from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from pathlib import Path

from commutepool.api.earlier_plans import earlier_plans
from commutepool.api.options import Options
from commutepool.api.plan import planned_days
from commutepool.api.results import Days
from commutepool.api.save_calendars import Calendars
from commutepool.api.save_plan import require_writable
from commutepool.model.community import Community
from commutepool.planning.cancel import Cancel
from commutepool.planning.checkpoints import Checkpoints
from commutepool.planning.plan_days import named_days
from commutepool.planning.progress import Progress
from commutepool.report import fleet_sentences as fleet
from commutepool.report import punctuality, sentences
from commutepool.store.result_folder import holds_result


@dataclass(frozen=True)
class Run:
    """Call `read`, `plan` and `save` in turn, from any thread. The same run resumes one that was killed."""

    options: Options
    out: Path
    progress: Progress = field(default_factory=Progress)
    cancel: Cancel = field(default_factory=Cancel)
    notes: tuple[str, ...] = ()
    """What the caller has told the user already, to be kept with the result."""
    _started_from: dict[str, Path | None] = field(default_factory=dict, init=False, repr=False)

    def read(self, commuters: object) -> Community:
        """Read the commuter table, unless it is a Community already, and tell what the reader decided."""
        _ = self.options.request  # A wrong travel option is told before any address is looked up.
        addresses = " and their addresses" if self.options.table.geocoder else ""
        self.progress.step(f"Reading the commuters{addresses}")
        community = commuters if isinstance(commuters, Community) else self.options.table.read(commuters)
        for note in community.notes:
            self.progress.note(note)
        return replace(community, notes=(*community.notes, *self.notes))

    def plan(self, community: Community, start_from: Path | None = None) -> Days:
        """Plan each day, once it is sure that the result can be saved. `start_from` is an earlier result."""
        days = list(named_days(community))
        require_writable(self.out, days if len(days) > 1 else ())
        calendars = Calendars(self.options.calendar, start_from)
        calendars.require_possible(days, self.out, anonymous=self.options.run.anonymous)
        self._started_from["start_from"] = start_from
        earlier = None if start_from is None else earlier_plans(start_from, days)
        request = self.options.request
        return planned_days(community, request, self.progress, self.cancel, earlier, self._checkpoints)

    def save(self, days: Days) -> bool:
        """Write the result, and say whether it did: some of the days never replace an earlier result."""
        if days.unplanned:
            resume = " Run the same command to resume." if self._checkpoints.keep() else ""
            if holds_result(self.out):
                self.progress.note(
                    f"Not every day is planned, so {self.out} keeps its earlier result.{resume}"
                )
                return False
        self.progress.step("Writing the results")
        calendar = asdict(self.options.calendar) | self._started_from
        days.save(self.out, anonymous=self.options.run.anonymous, **calendar)
        if not days.interrupted:
            self._checkpoints.discard()
        return True

    @cached_property
    def _checkpoints(self) -> Checkpoints:
        return Checkpoints(self.out)


def summary_lines(days: Days) -> list[str]:
    """One plan's summary, or a line for each day and the travel times that all of them assume."""
    first = next(iter(days.values()))
    if not days.several:
        return list(sentences.summary(first))
    topics = (sentences.answer, fleet.mix, sentences.fleet_proof, sentences.savings, punctuality.odds)
    troubles = (fleet.shortage, fleet.cost, fleet.late_arrivals, sentences.unserved, sentences.interruption)
    lines = [
        " ".join(filter(None, (f"{day}:", *(say(plan) for say in (*topics, *troubles)))))
        for day, plan in days.items()
    ]
    lines += [*sentences.days_scope(days), sentences.travel_times(first.travel, first.rules.traffic)]
    for say in (fleet.needs, punctuality.advice):
        lines += list(filter(None, map(say, days.values())))[:1]
    if days.unplanned:
        lines.append(f"The run was interrupted, so there is no plan for {', '.join(days.unplanned)}.")
    return lines
