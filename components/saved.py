"""Comparisons as links and files. Both hold the scenarios in order, and which of them is the baseline."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from components.links import write_query
from model.catalogue import parse_scenario
from model.core.errors import InputError
from model.core.settings import Scenario

FILE_VERSION = 1
MOST_SAVED = 100
ID = re.compile(r"[\w-]{1,40}", re.ASCII)


@dataclass(frozen=True, kw_only=True)
class Saved:
    """`baseline` and `left_out` are positions in `scenarios`. Those left out are kept, but not compared.

    `ids` are what a browser knows its own scenarios by, one for each. Links, and files from scripts, have none.
    """

    scenarios: tuple[Scenario, ...]
    baseline: int = 0
    left_out: tuple[int, ...] = ()
    ids: tuple[str, ...] = ()

    @classmethod
    def parse(cls, fields: Any) -> "Saved":
        """From a link's fields, or from a file's contents."""
        if not isinstance(fields, Mapping) or not isinstance(fields.get("scenarios"), list):
            raise InputError("This is not a comparison. Use a file or link that Lockdown Lab made.")
        if fields.get("version", FILE_VERSION) != FILE_VERSION:
            raise InputError(f"This release reads comparisons of version {FILE_VERSION}. Upgrade Lockdown Lab.")
        if unknown := sorted(set(fields) - {"version", "scenarios", "baseline", "left_out", "ids"}):
            raise InputError(f"A comparison has no part called {unknown[0]!r:.60}. Remove it.")
        if len(fields["scenarios"]) > MOST_SAVED:
            raise InputError(f"A comparison keeps at most {MOST_SAVED} scenarios. Remove some.")
        scenarios = tuple(_scenario(number, it) for number, it in enumerate(fields["scenarios"], start=1))
        baseline, left_out = fields.get("baseline", 0), fields.get("left_out", [])
        positions = range(max(len(scenarios), 1))
        if not isinstance(left_out, list) or any(
            type(it) is not int or it not in positions for it in [baseline, *left_out]
        ):
            raise InputError(
                f"baseline and left_out are positions of scenarios, from 0 to {positions[-1]}. Correct them."
            )
        ids = fields.get("ids", [])
        are_ids = isinstance(ids, list) and all(isinstance(it, str) and ID.fullmatch(it) for it in ids)
        if not are_ids or (ids and not len(set(ids)) == len(ids) == len(scenarios)):
            raise InputError("ids should hold a different short word for each scenario. Correct it, or remove it.")
        return cls(scenarios=scenarios, baseline=baseline, left_out=tuple(left_out), ids=tuple(ids))

    @property
    def _positions(self) -> list[int]:
        return [index for index in range(len(self.scenarios)) if index not in self.left_out]

    @property
    def compared(self) -> list[Scenario]:
        """The baseline first."""
        return [self.scenarios[index] for index in sorted(self._positions, key=lambda index: index != self.baseline)]

    def to_dict(self) -> dict[str, Any]:
        return {
            "version": FILE_VERSION,
            "scenarios": [scenario.to_dict() for scenario in self.scenarios],
            "baseline": self.baseline,
            "left_out": list(self.left_out),
        } | ({"ids": list(self.ids)} if self.ids else {})

    def to_link(self) -> str:
        """Only what is compared, so that sharing a link gives away nothing else."""
        positions = self._positions
        baseline = positions.index(self.baseline) if self.baseline in positions else 0
        scenarios = [self.scenarios[index].to_dict() for index in positions]
        return "#" + write_query({"baseline": baseline, "scenarios": scenarios}) if scenarios else ""


def _scenario(number: int, fields: Any) -> Scenario:
    try:
        return parse_scenario(fields)
    except InputError as error:
        raise InputError(f"Scenario {number}: {error}") from None
