"""What a computation may ask of whoever runs it."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

from model.core.errors import InputError

Report = Callable[[str, float], None]
Heavy = Callable[[str], AbstractContextManager[object]]


def _ignore_progress(stage: str, fraction: float) -> None:
    pass


def _no_datasets(dataset_id: str) -> bytes:
    raise InputError("dataset: there is no such dataset. Choose a built-in one, or fit your own.", field="dataset")


@dataclass(frozen=True, kw_only=True)
class Context:
    """
    Attributes:
        report: takes a stage name and the share done. Call it at least every half second, from the calling thread:
            it raises to stop a cancelled job.
        fetch_dataset: the stored form of a user's fitted dataset, or an `InputError`.
        recall, keep: by key, parts of the work that a server's processes share. What is kept may be lost at any time.
        heavy: goes around a step that is slow the first time for its key, and later found in a cache. A server lets
            few runs do new steps at once, and only one do each. It may stop the run here, and begin it again later.
    """

    report: Report = _ignore_progress
    fetch_dataset: Callable[[str], bytes] = _no_datasets
    recall: Callable[[str], bytes | None] = lambda key: None
    keep: Callable[[str, bytes], None] = lambda key, content: None
    heavy: Heavy = nullcontext

    def part(self, start: float, end: float) -> "Context":
        """The context for a step that takes the whole from `start` to `end`."""
        return replace(self, report=lambda stage, fraction: self.report(stage, start + (end - start) * fraction))

    def split(self, sizes: Sequence[float]) -> list["Context"]:
        """A context for each of several steps, whose progress counts in proportion to `sizes`."""
        ends = list(accumulate(sizes, initial=0.0))
        return [self.part(start / ends[-1], end / ends[-1]) for start, end in pairwise(ends)]


STANDALONE = Context()
