from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.servers import running_server, wait_until
from tests.stress.crowd import STARTS, Crowd


@pytest.mark.slow
def test_a_crowd_gets_its_own_replies_and_killed_workers_lose_no_job(tmp_path):
    with running_server(tmp_path / "home", {"LOCKDOWNLAB_LEASE_SECONDS": 3}) as server:
        crowd = Crowd(server)
        crowd.run(users=20, moves=1, pause=0, meanwhile=lambda: crowd.track("Among the crowd"))
        assert (crowd.wrong, crowd.dropped) == ([], [])
        assert (len(crowd.waits), len(crowd.arrivals), len(crowd.tracked)) == (10, 10, 1)

        with ThreadPoolExecutor(6) as pool:
            list(pool.map(crowd.script, STARTS[100:106]))
        job = crowd.start_long_run(paths=200)
        wait_until(lambda: crowd.status(job) == "running")
        crowd.seed = 1
        crowd.run(users=5, moves=2, pause=0.5, meanwhile=crowd.kill_workers)
        assert crowd.ending(job, 120) == "done"
        assert crowd.wrong == []
