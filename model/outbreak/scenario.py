"""The settings of an outbreak scenario: its circumstances, where things stand, the plan and the costs."""

import dataclasses
from typing import Annotated, Literal

from pydantic import Field, field_validator

from model.core.settings import control_of, setting
from model.outbreak.behaviour.in_force import HOLD_WEEKS
from model.outbreak.behaviour.levels import MOST_ORDERS, Level, ordering
from model.outbreak.circumstances import OF_THE_DAY, Circumstances
from model.outbreak.defaults import (
    gdp_per_head,
    of_the_country,
)
from model.outbreak.kinds import PANEL, Lately, NewDisease, RecordedOutbreak
from model.outbreak.orders.catalogue import LABELS, PACKAGES, Orders, completed
from model.outbreak.settings import (
    MOST_WEEKS,
    MOST_WEEKS_AT_LEVEL,
    USUAL_LEVELS,
    Step,
    Vaccine,
    Weights,
    check_levels,
    check_thresholds,
    check_weeks_rise,
)

# The first page opens here. At the fields' own default no orders keep the limit on risk, so prices change little.
OPENING = {"dataset": "HU", "date": "2021-02-13"}


class OutbreakScenario(Circumstances):
    """Finds or tries alert levels. `dataset` is a built-in country, a tracked id, or null for a new disease."""

    level_in_force: int | None = setting(
        None,
        label="Level in force",
        heading="Where things stand",
        help="The advice starts from it. Built-in outbreaks know theirs.",
        low=1,
        high=len(USUAL_LEVELS),
        choices={number: f"Level {number}" for number in range(1, len(USUAL_LEVELS) + 1)},
        place="advanced",
        resets=OF_THE_DAY[1:],
    )
    weeks_at_level: int | None = setting(
        None,
        label="Weeks at that level",
        help="A level is eased only after two weeks. By default that long has passed.",
        unit="weeks",
        low=0,
        high=MOST_WEEKS_AT_LEVEL,
        slider=(0, 12),
        step=1,
        initial=1,
        place="advanced",
    )
    orders_in_force: Orders | None = setting(
        None,
        label="Orders in force",
        help="Tick them if they are not just those of a level.",
        choices=LABELS,
        initial=[],
        place="advanced",
        max_length=MOST_ORDERS,
    )
    regional_orders: Orders | None = setting(
        None,
        label="Orders in some regions only",
        help="Each counts for half.",
        choices=LABELS,
        initial=[],
        place="advanced",
        max_length=MOST_ORDERS,
    )
    earlier_levels: tuple[Annotated[int, Field(ge=1, le=len(USUAL_LEVELS))], ...] = setting(
        (),
        label="Earlier levels",
        meaning="The level in each week before the present one began, the latest last. It serves a tracked dataset "
        "that has no mobility.",
        place="hidden",
        max_length=MOST_WEEKS,
    )
    own_care: float = setting(
        1.0,
        label="People's own care",
        help="Unasked, people keep away {value} times as much as they did in 2020.",
        unit="times",
        low=0,
        high=3,
        slider=(0, 2),
        step=0.05,
        place="advanced",
    )
    vaccine: Vaccine | None = setting(
        None,
        label="A vaccine",
        heading="Vaccination",
        help="Doses still to come, given to the oldest first.",
        place="advanced",
    )
    policy: Literal["alert", "fixed", "own_alert", "steps", "none"] = setting(
        "alert",
        label="Policy",
        heading="The plan",
        choices={
            "alert": "Best alert levels",
            "fixed": "Best fixed plan",
            "own_alert": "My own thresholds",
            "steps": "My own steps",
            "none": "Lift everything",
        },
        place="advanced",
    )
    thresholds: tuple[float, ...] = setting(
        (2.0, 6.0, 15.0, 30.0),
        label="Thresholds",
        help="In the count that the ladder uses. Under one person is always, and 100,000 is never.",
        unit="per 100,000",
        entries=tuple(f"Level {number} from" for number in range(2, 6)),
        place="advanced",
        shown_when={"policy": ("own_alert",)},
    )
    look_ahead_weeks: float = setting(
        2.0,
        label="Look ahead",
        help="Last week's count is carried {value} weeks on, at last week's rate of change.",
        unit="weeks",
        low=0,
        high=8,
        step=1,
        place="advanced",
        shown_when={"policy": ("own_alert",)},
    )
    steps: tuple[Step, ...] = setting(
        (),
        label="Steps of your plan",
        help="Each step holds until the next. Before the first, things go on as now.",
        place="advanced",
        shown_when={"policy": ("steps",)},
        initial={"from_week": 0, "orders": PACKAGES[2]},
        max_length=MOST_WEEKS,
    )
    levels: tuple[Level, ...] = setting(
        USUAL_LEVELS,
        label="Alert levels",
        help="Five, each stricter than the last.",
        place="advanced",
        entries=tuple(f"Level {number}" for number in range(1, 6)),
        max_length=len(USUAL_LEVELS),
    )
    horizon_weeks: int = setting(
        lambda fields: 26 if fields.get("dataset") else 52,
        label="Weeks to plan",
        unit="weeks",
        low=1,
        high=MOST_WEEKS,
        step=1,
        place="advanced",
    )
    weights: Weights = setting(Weights(), label="Cost of closing", heading="The costs", place="advanced")
    gdp_per_head: float | None = setting(
        of_the_country(gdp_per_head),
        label="GDP per head",
        unit="US dollars a year",
        low=1,
        high=1e6,
        slider=(200, 150_000),
        log=True,
        step=500,
        place="advanced",
    )
    life_expectancy: float | None = setting(
        of_the_country(lambda country, date: country.life_expectancy),
        label="Life expectancy at birth",
        help="The years that each death takes are scaled with it.",
        unit="years",
        low=20,
        high=120,
        slider=(50, 90),
        step=1,
        place="advanced",
    )

    @property
    def outbreak(self) -> RecordedOutbreak | NewDisease:
        kind = NewDisease if self.dataset is None else RecordedOutbreak
        return kind(**{field.name: getattr(self, field.name) for field in dataclasses.fields(kind)})

    @property
    def lately(self) -> Lately | None:
        """For a tracked dataset, whose filter needs to know it. A level whose weeks are not given has long held."""
        if self.dataset in PANEL or not (self.level_in_force or self.orders_in_force or self.regional_orders):
            return None
        rung = self.levels[(self.level_in_force or 1) - 1].restriction
        orders = rung.orders if self.orders_in_force is None else self.orders_in_force
        return Lately(
            contacts=(rung if orders is None else ordering(orders, self.regional_orders or ())).shares,
            level=None if self.weeks_at_level is None else self.level_in_force,
            weeks=HOLD_WEEKS if self.weeks_at_level is None else self.weeks_at_level,
            earlier=self.earlier_levels,
            ladder=tuple(level.shares for level in self.levels),
        )

    def changed_assumptions(self) -> list[str]:
        """Advanced fields that act and are not at their defaults, but for those that every result states anyway."""
        stated = (*OF_THE_DAY, "policy", "thresholds", "look_ahead_weeks", "steps", "horizon_weeks")
        controls = {name: control_of(field) for name, field in type(self).model_fields.items() if name not in stated}
        advanced = [
            name for name, it in controls.items() if it and it.place == "advanced" and it.applies_to(vars(self))
        ]
        return list(filter(self.is_changed, advanced))

    @field_validator("orders_in_force", "regional_orders")
    @classmethod
    def _known_orders(cls, orders: Orders | None) -> Orders | None:
        return orders and completed(orders)

    @field_validator("thresholds")
    @classmethod
    def _four_rising(cls, thresholds: tuple[float, ...]) -> tuple[float, ...]:
        check_thresholds(thresholds)
        return thresholds

    @field_validator("steps")
    @classmethod
    def _in_order(cls, steps: tuple[Step, ...]) -> tuple[Step, ...]:
        check_weeks_rise(steps)
        return steps

    @field_validator("levels")
    @classmethod
    def _five_tightening(cls, levels: tuple[Level, ...]) -> tuple[Level, ...]:
        check_levels(levels)
        return levels
