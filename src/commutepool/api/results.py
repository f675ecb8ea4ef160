"""What the public calls give back: the model's data, with a way to save it."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from typing import Any

from commutepool.model import plan as model

Folder = str | os.PathLike[str]


@dataclass(frozen=True, eq=False, repr=False)
class Plan(model.Plan):
    """Who rides with whom and when, and how good that is."""

    @classmethod
    def of(cls, plan: model.Plan) -> "Plan":
        """The same plan, with `save`."""
        return cls(**{field.name: getattr(plan, field.name) for field in fields(plan)})

    def save(self, folder: Folder, *, anonymous: bool = False, **calendar: Any) -> None:
        """Check the plan, then write all of its files to `folder`, or none of them.

        Args:
            calendar: For riders' calendars: `calendar` and `time_zone`, and optionally `calendar_from`,
                `calendar_until` and `start_from`, another result's folder whose calendars they update.
        """
        from commutepool.api.save_plan import save_plan

        save_plan(self, folder, anonymous=anonymous, **calendar)


@dataclass(frozen=True, eq=False)
class Days(Mapping[str, Plan]):
    """A plan for each day, by its name. A table without days has one, whose name is empty.

    Attributes:
        unplanned: The days that were not reached before Ctrl-C.
        several: Whether the table has several days. Each is then saved in a folder of its own.
    """

    plans: Mapping[str, Plan]
    unplanned: tuple[str, ...] = ()
    several: bool = False

    def __getitem__(self, day: str) -> Plan:
        return self.plans[day]

    def __iter__(self) -> Iterator[str]:
        return iter(self.plans)

    def __len__(self) -> int:
        return len(self.plans)

    @property
    def interrupted(self) -> bool:
        """Whether the run was ended early."""
        return bool(self.unplanned) or any(plan.interrupted for plan in self.values())

    def save(self, folder: Folder, *, anonymous: bool = False, **calendar: Any) -> None:
        """Check every plan, then write all of their files to `folder`, or none of them."""
        from commutepool.api.save_days import save_days

        if self.several:
            save_days(self, folder, anonymous=anonymous, **calendar)
        else:
            (plan,) = self.values()
            plan.save(folder, anonymous=anonymous, **calendar)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped the search. `plan` is the best valid plan that it had, and `days` has every day's."""

    def __init__(self, plan: Plan, days: Days | None = None) -> None:
        super().__init__()
        self.plan, self.days = plan, days or Days({"": plan})
