"""Storage in Redis, for web and worker hosts that share no disk."""

from typing import Any

from lockdownlab.config import MEGABYTE, Config
from lockdownlab.storage.redis_connection import connect, redis_errors
from lockdownlab.storage.redis_memory import EVICT_OLDEST, RESULTS, Memory
from lockdownlab.storage.redis_table import RedisTable
from lockdownlab.storage.types import LEAST_CHARGE, Full, Room, Storage

DATASETS = "lockdownlab:datasets"
OWNERS = "lockdownlab:datasets:owners"

# The cache evicts for itself: Redis's own eviction would take jobs and datasets too.
_TOUCH = """
local newest = redis.call('ZRANGE', KEYS[2], -1, -1, 'WITHSCORES')[2]
redis.call('ZADD', KEYS[2], (newest or 0) + 1, ARGV[1])
"""
# A full Redis refuses a script whose first write adds anything, and results must still be read.
_GET = f"""
local value = redis.call('HGET', KEYS[1], ARGV[1])
if value then
    redis.call('ZREM', KEYS[2], ARGV[1])
    {_TOUCH}
end
return value
"""
_PUT = f"""
local size = redis.call('INCRBY', KEYS[3], #ARGV[2] - redis.call('HSTRLEN', KEYS[1], ARGV[1]))
redis.call('HSET', KEYS[1], ARGV[1], ARGV[2])
{_TOUCH}
while size > tonumber(ARGV[3]) and redis.call('ZCARD', KEYS[2]) > 1 do
    {EVICT_OLDEST}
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
# A script, because a full Redis refuses even a deletion inside MULTI.
_DELETE = "for _, hash in ipairs(KEYS) do redis.call('HDEL', hash, ARGV[1]) end"


def redis_storage(config: Config) -> Storage:
    server = connect(config)
    memory = Memory(server, config)
    cache = RedisCache(server, memory, config.cache_mb * MEGABYTE)
    return Storage(table=RedisTable(server, memory), cache=cache, shelf=RedisShelf(server, memory))


class RedisCache:
    def __init__(self, server: Any, memory: Memory, limit: int) -> None:
        self._memory = memory
        self.limit = limit
        self._get = server.register_script(_GET)
        self._put = server.register_script(_PUT)

    def get(self, key: str) -> bytes | None:
        with redis_errors():
            value: bytes | None = self._get(RESULTS, (key,))
            return value

    def put(self, key: str, value: bytes) -> None:
        self._memory.making_room(lambda: self._put(RESULTS, (key, value, self.limit)), len(value))


class RedisShelf:
    def __init__(self, server: Any, memory: Memory) -> None:
        self._memory = memory
        self._server = server
        self._put_within = server.register_script(_PUT_WITHIN)
        self._delete = server.register_script(_DELETE)

    def get(self, key: str) -> bytes | None:
        with redis_errors():
            value: bytes | None = self._server.hget(DATASETS, key)
            return value

    def put(self, key: str, value: bytes) -> None:
        self._memory.making_room(lambda: self._server.hset(DATASETS, key, value), len(value))

    def delete(self, key: str) -> None:
        with redis_errors():
            self._delete((DATASETS, OWNERS), (key,))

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
        arguments = (key, size, room.total, room.owner, room.share, *value)
        full = self._memory.making_room(lambda: self._put_within((DATASETS, OWNERS), arguments), size)
        return None if full is None else "share" if full == b"share" else "total"
