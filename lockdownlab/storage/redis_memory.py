"""When Redis reaches `maxmemory` it refuses to store more. Results can be computed again, so they make way."""

from collections.abc import Callable
from typing import Any

import redis

from lockdownlab.config import MEGABYTE, Config
from lockdownlab.storage.redis_connection import redis_errors
from lockdownlab.storage.types import Answer, FullError

RESULTS = ("lockdownlab:results", "lockdownlab:results:used", "lockdownlab:results:bytes")
SPARE_MB = 200  # for jobs, and for the copies of a large value on its way in or out

# Its first write only removes, and Redis lets a script that has written go on.
EVICT_OLDEST = """
local oldest = redis.call('ZPOPMIN', KEYS[2])[1]
size = redis.call('DECRBY', KEYS[3], redis.call('HSTRLEN', KEYS[1], oldest))
redis.call('HDEL', KEYS[1], oldest)
"""
# ARGV: the bytes to free. Gives whether there was anything to evict.
_FREE = f"""
local size, evicted = tonumber(redis.call('GET', KEYS[3]) or 0), false
local goal = size - ARGV[1]
while size > goal and redis.call('ZCARD', KEYS[2]) > 0 do
    {EVICT_OLDEST}
    evicted = true
end
return evicted
"""


class Memory:
    def __init__(self, server: Any, config: Config) -> None:
        self._free = server.register_script(_FREE)
        self._needed_mb = (config.cache_mb + config.datasets_mb) * 5 // 4 + SPARE_MB

    def making_room(self, write: Callable[[], Answer], size: int = 0) -> Answer:
        """Call `write`, which stores about `size` bytes, until it fits or no result is left."""
        wanted = size + MEGABYTE
        with redis_errors():
            while True:
                try:
                    return write()
                except redis.ResponseError as error:
                    if "maxmemory" not in str(error):
                        raise
                    if not self._free(RESULTS, (wanted,)):
                        raise FullError(
                            "The server's storage is full. Whoever runs it must delete datasets, or raise Redis's "
                            f"maxmemory to {self._needed_mb:,} MB."
                        ) from error
                wanted *= 2
