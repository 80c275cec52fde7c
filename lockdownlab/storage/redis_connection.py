"""Connections to Redis that give up in time, and verify the server's certificate."""

import ssl
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import parse_qsl, urlsplit

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from lockdownlab.config import Config
from lockdownlab.storage.types import StorageError, UnreachableError
from model.core.errors import InputError

TIMEOUT_SECONDS = 3
PIECE_BYTES = 2**18
CERTIFICATE_CHECKS = {"none": ssl.CERT_NONE, "optional": ssl.CERT_OPTIONAL}


class _SendingInPieces:
    """A socket's time limit covers one whole send. In pieces, it limits silence, and a large value has longer."""

    def send_packed_command(self, command: Any, check_health: bool = True) -> None:
        parts = [memoryview(part) for part in ([command] if isinstance(command, bytes) else command)]
        pieces = [part[at : at + PIECE_BYTES] for part in parts for at in range(0, len(part), PIECE_BYTES)]
        super().send_packed_command(pieces, check_health)  # type: ignore[misc]


def connect(config: Config) -> Any:
    try:
        url, tls = split_tls(config)
        server = redis.Redis.from_url(
            url,
            socket_timeout=TIMEOUT_SECONDS,
            socket_connect_timeout=TIMEOUT_SECONDS,
            retry=Retry(NoBackoff(), 1),
            retry_on_error=[redis.ConnectionError, redis.TimeoutError],  # redis-py 5 needs telling.
            **tls,
        )
    except ValueError:
        raise InputError("LOCKDOWNLAB_BROKER_URL should look like redis://localhost:6379/0. Correct it.") from None
    pool = server.connection_pool
    pool.connection_class = type("Connection", (_SendingInPieces, pool.connection_class), {})
    return server


def split_tls(config: Config) -> tuple[str, dict[str, Any]]:
    """The address without its `ssl_` options, and those options, which verify unless the address says not to.

    Both connections are given the same. Left to itself Celery verifies nothing, and redis-py 5 ignores the host's name.
    """
    url = config.broker_url or ""
    if not url.startswith("rediss://"):
        return url, {}
    query = urlsplit(url).query
    asked = {name: value for name, value in parse_qsl(query) if name.startswith("ssl_")}
    others = "&".join(part for part in query.split("&") if not part.startswith("ssl_"))
    check = CERTIFICATE_CHECKS.get(asked.get("ssl_cert_reqs", "").lower().removeprefix("cert_"), ssl.CERT_REQUIRED)
    checks_name = check != ssl.CERT_NONE and asked.get("ssl_check_hostname", "").lower() not in ("false", "no", "0")
    options = asked | {"ssl_cert_reqs": check, "ssl_check_hostname": checks_name}
    return f"{url.partition('?')[0]}?{others}".removesuffix("?"), options


@contextmanager
def redis_errors() -> Iterator[None]:
    try:
        yield
    except (redis.ConnectionError, redis.TimeoutError) as error:
        raise UnreachableError from error
    except redis.RedisError as error:
        raise StorageError from error
