"""The job table in Redis: one hash, changed by optimistic transactions.

A transaction reads what it needs, a whole listing in one round trip, and commits in one more. The commit checks only
the rows that the edit depends on, so heartbeats and other jobs' endings do not make it start again.
"""

import hashlib
import random
import secrets
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from lockdownlab.storage.redis_connection import redis_errors
from lockdownlab.storage.redis_memory import Memory
from lockdownlab.storage.types import Answer, Rows, StorageError

KEYS = ("lockdownlab:jobs", "lockdownlab:jobs:admitted")
COMMITTED = "lockdownlab:jobs:committed:"
ATTEMPTS = 40
LONGEST_BACKOFF_SECONDS = 0.1

# ARGV: "get" and a key, or "list" or "count" and a prefix. Gives the time, the admissions so far, and what was asked.
_READ = """
local found = {}
if ARGV[1] == 'get' then
    found = {redis.call('HGET', KEYS[1], ARGV[2])}
else
    local cursor = '0'
    repeat
        local page = redis.call('HSCAN', KEYS[1], cursor, 'MATCH', ARGV[2] .. '*', 'COUNT', 10000)
        cursor = page[1]
        for _, item in ipairs(page[2]) do found[#found + 1] = item end
    until cursor == '0'
    if ARGV[1] == 'count' then found = #found / 2 end
end
return {redis.call('TIME'), redis.call('GET', KEYS[2]) or '0', found}
"""
# ARGV: the admissions at which there is no room, or ''. Then each row's key, expected digest, action and value.
# KEYS[3] names the commit, because the client sends it again if the reply is lost.
_COMMIT = """
if redis.call('EXISTS', KEYS[3]) == 1 then return 1 end
if ARGV[1] ~= '' and tonumber(redis.call('GET', KEYS[2]) or 0) >= tonumber(ARGV[1]) then return 0 end
for at = 2, #ARGV, 4 do
    if ARGV[at + 1] ~= 'any' then
        local value = redis.call('HGET', KEYS[1], ARGV[at])
        if (value and redis.sha1hex(value) or '') ~= ARGV[at + 1] then return 0 end
    end
end
if ARGV[1] ~= '' then redis.call('INCR', KEYS[2]) end
for at = 2, #ARGV, 4 do
    if ARGV[at + 2] == 'put' then redis.call('HSET', KEYS[1], ARGV[at], ARGV[at + 3]) end
    if ARGV[at + 2] == 'delete' then redis.call('HDEL', KEYS[1], ARGV[at]) end
end
redis.call('SET', KEYS[3], '', 'EX', 60)
return 1
"""


class RedisTable:
    def __init__(self, server: Any, memory: Memory) -> None:
        self._memory = memory
        self._read = server.register_script(_READ)
        self._commit = server.register_script(_COMMIT)

    def read(self, look: Callable[[Rows], Answer]) -> Answer:
        with redis_errors():
            return look(_RedisRows(self._read))

    def change(self, edit: Callable[[Rows], Answer]) -> Answer:
        for attempt in range(ATTEMPTS):
            with redis_errors():
                rows = _RedisRows(self._read)
                answer = edit(rows)
                commit = partial(self._commit, (*KEYS, COMMITTED + secrets.token_hex(16)), rows.to_commit())
                if not rows.written or self._memory.making_room(commit):
                    return answer
            time.sleep(random.random() * min(0.002 * 2**attempt, LONGEST_BACKOFF_SECONDS))
        raise StorageError from TimeoutError(f"Others changed the job table first, {ATTEMPTS} times in a row.")


class _RedisRows:
    """Reads each row once, and holds writes back until the transaction commits."""

    def __init__(self, read: Any) -> None:
        self._read = read
        self._start: tuple[float, int] | None = None  # the time, and the admissions until then
        self._fetched: dict[str, bytes | None] = {}
        self._listed: dict[str, bytes] = {}
        self._prefixes: set[str] = set()
        self._counts: dict[str, int] = {}
        self._full_at: int | None = None
        self.written: dict[str, bytes | None] = {}

    def get(self, key: str) -> bytes | None:
        for known in (self.written, self._fetched, self._listed):
            if key in known:
                return known[key]
        (self._fetched[key],) = self._ask("get", key)
        return self._fetched[key]

    def put(self, key: str, value: bytes) -> None:
        self.written[key] = value

    def delete(self, key: str) -> None:
        self.written[key] = None

    def keys(self, prefix: str) -> list[str]:
        if prefix not in self._prefixes:
            found = self._ask("list", prefix)
            self._listed.update(zip(map(bytes.decode, found[::2]), found[1::2], strict=True))
            self._prefixes.add(prefix)
        known = self._listed | self._fetched | self.written
        return sorted(key for key, value in known.items() if value is not None and key.startswith(prefix))

    def count(self, prefix: str) -> int:
        if prefix not in self._counts:
            self._counts[prefix] = self._ask("count", prefix)
        return self._counts[prefix]

    def admit(self, places: int) -> None:
        self._full_at = self._started()[1] + places

    def now(self) -> float:
        return self._started()[0]

    def to_commit(self) -> list[Any]:
        seen = self._listed | self._fetched
        arguments: list[Any] = ["" if self._full_at is None else self._full_at]
        for key in self._fetched | self.written:
            action = "check" if key not in self.written else "delete" if self.written[key] is None else "put"
            arguments += key, _digest(seen[key]) if key in seen else "any", action, self.written.get(key) or b""
        return arguments

    def _started(self) -> tuple[float, int]:
        if self._start is None:
            self._ask("get", "")
        assert self._start is not None
        return self._start

    def _ask(self, question: str, key: str) -> Any:
        (seconds, microseconds), admitted, found = self._read(KEYS, (question, key))
        self._start = self._start or (int(seconds) + int(microseconds) / 1e6, int(admitted))
        return found


def _digest(value: bytes | None) -> str:
    return "" if value is None else hashlib.sha1(value, usedforsecurity=False).hexdigest()
