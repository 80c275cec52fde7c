from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

from model.core.lazy import lazy


def test_instances_work_side_by_side_and_only_once():
    both_inside = Barrier(2, timeout=30)

    class Search:
        @lazy
        def answer(self):
            return both_inside.wait()

    searches = [Search(), Search()]
    with ThreadPoolExecutor(2) as pool:
        found = list(pool.map(lambda it: it.answer, searches))
    assert sorted(found) == [0, 1]
    assert [it.answer for it in searches] == found
