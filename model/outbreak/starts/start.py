"""The moment from which a plan is made."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from model.core.lanes import WIDTH
from model.core.notes import Note
from model.core.result import FloatArray
from model.countries.lookup import Country
from model.outbreak.behaviour.care import Care
from model.outbreak.dynamics.layout import MEMBER, PREDICTED
from model.outbreak.dynamics.parameters import from_blocks, to_blocks
from model.outbreak.forecasting.scorecard import Scorecard
from model.outbreak.observations.targets import DAYS, TARGETS
from model.outbreak.observations.weeks import Weeks, days_left_out
from model.outbreak.orders.history import OrderHistory
from model.outbreak.seasons.standing import Standing
from model.outbreak.tracking.ensemble import Ensemble
from model.outbreak.tracking.kalman_filter import PLANNING_MEMBERS

CHOOSING = 512  # Of the members, these choose a policy, and it is reported on the others.
RANK = 24
SIGNALS = ("hospital", "admissions", "cases", "deaths")  # A rule watches the first of these that is recorded.


@dataclass(frozen=True, kw_only=True, eq=False)
class RecordedWeeks:
    """Recorded weeks from the one that ends on `first`. `counts` is (week, target) and `mobility` (week, setting)."""

    first: datetime.date
    counts: FloatArray
    mobility: FloatArray

    def __len__(self) -> int:
        return len(self.counts)

    @property
    def dates(self) -> list[str]:
        return [str(self.first + datetime.timedelta(weeks=week)) for week in range(len(self))]

    def split(self, date: datetime.date) -> tuple["RecordedWeeks", "RecordedWeeks"]:
        """The weeks up to the one that ends on `date`, and those after."""
        cut, following = (date - self.first).days // 7 + 1, date + datetime.timedelta(weeks=1)
        before = replace(self, counts=self.counts[:cut], mobility=self.mobility[:cut])
        return before, RecordedWeeks(first=following, counts=self.counts[cut:], mobility=self.mobility[cut:])


@dataclass(frozen=True, kw_only=True, eq=False)
class Start:
    """
    Attributes:
        label: the same for starts whose members are paired.
        ensemble: the members that choose and those that report. A certain start has one block, which does both.
        signal: the target that rules watch.
        last_counts: its last two weeks, the earlier first.
        past, followed: the record before and after. Only "What happened?" may use the second.
        has_mobility: whether `ensemble.openness` was measured.
        has_seasons: the disease comes every year, though this wave may be a large one.
        care: how people's own care goes on from here.
        orders: those of every week up to this one, if they are known.
        dealt_like: another start whose split into choosing and reporting members this one follows, to stay paired.
    """

    name: str
    label: str
    ensemble: Ensemble
    signal: str
    last_counts: tuple[float, float]
    standing: Standing
    past: RecordedWeeks | None = None
    followed: RecordedWeeks | None = None
    scorecard: Scorecard | None = None
    has_mobility: bool = False
    has_seasons: bool = False
    care: Care
    orders: OrderHistory | None = None
    notes: Sequence[Note] = ()
    dealt_like: "Start | None" = None

    @property
    def country(self) -> Country:
        return self.ensemble.parameters.country

    @property
    def is_certain(self) -> bool:
        return self.ensemble.size == WIDTH


@dataclass(frozen=True, eq=False)
class Gaussian:
    """An ensemble in brief: its `mean` (row), and its leading principal components, `factor` (row, rank)."""

    mean: FloatArray
    factor: FloatArray

    @classmethod
    def of(cls, ensemble: Ensemble) -> "Gaussian":
        members = from_blocks(ensemble.members[:, :PREDICTED])
        spreads = members.std(axis=1) + 1e-9
        # Components of the correlations, since a small spread in transmission matters more than a large one elsewhere.
        deviations = (members - members.mean(axis=1, keepdims=True)) / spreads[:, None]
        variances, axes = np.linalg.eigh(np.einsum("im,jm->ij", deviations, deviations) / members.shape[1])
        factor = axes[:, -RANK:] * np.sqrt(variances[-RANK:].clip(min=0))
        return cls(members.mean(axis=1), spreads[:, None] * factor * np.sign(factor.sum(axis=0)))

    def members(self, seed: int) -> FloatArray:
        """(block, row, lane)."""
        members = np.zeros((MEMBER, PLANNING_MEMBERS))
        normals = np.random.default_rng([seed, RANK]).standard_normal((RANK, PLANNING_MEMBERS))
        members[:PREDICTED] = self.mean[:, None] + np.einsum("rk,km->rm", self.factor, normals)
        return to_blocks(members)


def signal_of(weeks: Weeks, fitted: FloatArray) -> tuple[str, tuple[float, float]]:
    """What officials would watch after `weeks`, and its last two counts, without what the filter leaves out.

    If either count is missing, the model's own stand in: `fitted` is (week, target) for those two weeks.
    """
    lately = np.isfinite(weeks.recorded[-4:]).sum(axis=0)
    signal = next((it for it in SIGNALS if it in weeks.counted and lately[TARGETS.index(it)]), weeks.counted[0])
    counts = weeks.recorded[-2:, TARGETS.index(signal)]
    if any((weeks.until - day).days < 2 * DAYS for day in days_left_out(weeks.record, signal)):
        counts = weeks.whole[-2:, TARGETS.index(signal)]
    if not (counts > 0).all():
        counts = fitted[:, TARGETS.index(signal)]
    return signal, (float(counts[0]), float(counts[1]))
