"""Storage in Redis, for web and worker hosts that share no disk."""

from typing import Any

from lockdownlab.config import MEGABYTE, Config
from lockdownlab.storage.redis_connection import connect, redis_errors
from lockdownlab.storage.redis_table import RedisTable
from lockdownlab.storage.types import LEAST_CHARGE, Full, Room, Storage

DATASETS = "lockdownlab:datasets"
OWNERS = "lockdownlab:datasets:owners"
RESULTS = ("lockdownlab:results", "lockdownlab:results:used", "lockdownlab:results:bytes")

# The cache evicts for itself: Redis's own eviction would take jobs and datasets too.
_TOUCH = """
local newest = redis.call('ZRANGE', KEYS[2], -1, -1, 'WITHSCORES')[2]
redis.call('ZADD', KEYS[2], (newest or 0) + 1, ARGV[1])
"""
_GET = f"""
local value = redis.call('HGET', KEYS[1], ARGV[1])
if value then {_TOUCH} end
return value
"""
_PUT = f"""
local size = redis.call('INCRBY', KEYS[3], #ARGV[2] - redis.call('HSTRLEN', KEYS[1], ARGV[1]))
redis.call('HSET', KEYS[1], ARGV[1], ARGV[2])
{_TOUCH}
while size > tonumber(ARGV[3]) and redis.call('ZCARD', KEYS[2]) > 1 do
    local oldest = redis.call('ZPOPMIN', KEYS[2])[1]
    size = redis.call('DECRBY', KEYS[3], redis.call('HSTRLEN', KEYS[1], oldest))
    redis.call('HDEL', KEYS[1], oldest)
end
"""
# ARGV: key, size, total, owner, share, and the value unless this is only a question.
_PUT_WITHIN = f"""
local total = tonumber(ARGV[2])
local own = math.max(total, {LEAST_CHARGE})
for _, key in ipairs(redis.call('HKEYS', KEYS[1])) do
    if key ~= ARGV[1] then
        local size = redis.call('HSTRLEN', KEYS[1], key)
        total = total + size
        if redis.call('HGET', KEYS[2], key) == ARGV[4] then own = own + math.max(size, {LEAST_CHARGE}) end
    end
end
if ARGV[4] ~= '' and own > tonumber(ARGV[5]) then return 'share' end
if total > tonumber(ARGV[3]) then return 'total' end
if ARGV[6] then
    redis.call('HSET', KEYS[1], ARGV[1], ARGV[6])
    if ARGV[4] ~= '' then redis.call('HSET', KEYS[2], ARGV[1], ARGV[4]) end
end
"""


def redis_storage(config: Config) -> Storage:
    server = connect(config)
    return Storage(
        table=RedisTable(server), cache=RedisCache(server, config.cache_mb * MEGABYTE), shelf=RedisShelf(server)
    )


class RedisCache:
    def __init__(self, server: Any, limit: int) -> None:
        self.limit = limit
        self._get = server.register_script(_GET)
        self._put = server.register_script(_PUT)

    def get(self, key: str) -> bytes | None:
        with redis_errors():
            value: bytes | None = self._get(RESULTS, (key,))
            return value

    def put(self, key: str, value: bytes) -> None:
        with redis_errors():
            self._put(RESULTS, (key, value, self.limit))


class RedisShelf:
    def __init__(self, server: Any) -> None:
        self._server = server
        self._put_within = server.register_script(_PUT_WITHIN)

    def get(self, key: str) -> bytes | None:
        with redis_errors():
            value: bytes | None = self._server.hget(DATASETS, key)
            return value

    def put(self, key: str, value: bytes) -> None:
        with redis_errors():
            self._server.hset(DATASETS, key, value)

    def delete(self, key: str) -> None:
        with redis_errors():
            self._server.pipeline().hdel(DATASETS, key).hdel(OWNERS, key).execute()

    def keys(self) -> list[str]:
        with redis_errors():
            return [key.decode() for key in self._server.hkeys(DATASETS)]

    def total_size(self) -> int:
        with redis_errors(), self._server.pipeline(transaction=False) as pipeline:
            for key in self.keys():
                pipeline.hstrlen(DATASETS, key)
            return int(sum(pipeline.execute()))

    def put_within(self, key: str, value: bytes, room: Room) -> Full | None:
        return self._measure(key, len(value), room, value)

    def lacks(self, size: int, room: Room) -> Full | None:
        return self._measure("", size, room)

    def _measure(self, key: str, size: int, room: Room, *value: bytes) -> Full | None:
        with redis_errors():
            full = self._put_within((DATASETS, OWNERS), (key, size, room.total, room.owner, room.share, *value))
        return None if full is None else "share" if full == b"share" else "total"
