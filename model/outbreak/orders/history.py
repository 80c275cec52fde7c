"""The orders that the built-in countries gave."""

import datetime
from bisect import bisect_right
from dataclasses import dataclass
from functools import cache

from model.core import shipped
from model.outbreak.orders.catalogue import Orders, completed
from model.outbreak.orders.effects import FILE

Given = tuple[Orders, Orders]  # nationwide, and in some regions only


@dataclass(frozen=True)
class OrderHistory:
    """Of one country, in weeks around the one that ends on `date`."""

    code: str
    date: datetime.date

    def so_far(self) -> list[Given]:
        dates = _changes(self.code)[0]
        return [self._in_week(-back) for back in range((self.date - dates[0]).days // 7, -1, -1)]

    def followed(self, weeks: int) -> list[Given]:
        """As many of the next `weeks` as are known."""
        known = (datetime.date.fromisoformat(shipped.read_json(FILE)["until"]) - self.date).days // 7
        return [self._in_week(week + 1) for week in range(min(weeks, known))]

    def _in_week(self, week: int) -> Given:
        dates, given = _changes(self.code)
        return given[bisect_right(dates, self.date + datetime.timedelta(weeks=week)) - 1]


@cache
def _changes(code: str) -> tuple[list[datetime.date], list[Given]]:
    dates, given = [], []
    for date, everywhere, somewhere in shipped.read_json(FILE)["given"][code]:
        dates.append(datetime.date.fromisoformat(date))
        given.append(
            (completed(everywhere), tuple(it for it in completed(somewhere) if it not in completed(everywhere)))
        )
    return dates, given
