"""Settings of a server or a script. Each field comes from `LOCKDOWNLAB_<FIELD>`; docs/hosting.md describes them."""

import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from platformdirs import user_data_path

from model.core.errors import InputError

MEGABYTE = 1024 * 1024


def _setting(default: Any, read: Callable[[str], Any]) -> Any:
    """`read` takes the variable's text, and raises ValueError with what it should have been."""
    return field(default=default, metadata={"read": read})


def _count(default: int, low: int, high: int) -> Any:
    def read(text: str) -> int:
        if not (text.isdecimal() and low <= int(text) <= high):
            raise ValueError(f"a whole number from {low} to {high}")
        return int(text)

    return _setting(default, read)


def _switch(text: str) -> bool:
    if text.lower() not in ("on", "true", "yes", "1", "off", "false", "no", "0"):
        raise ValueError("on or off")
    return text.lower() in ("on", "true", "yes", "1")


def _folder(text: str) -> Path:
    return Path(text).expanduser().absolute()


def _prefix(text: str) -> str:
    parts = [part for part in text.split("/") if part]
    if not all(re.fullmatch(r"[\w~-][\w.~-]*", part, re.ASCII) for part in parts):
        raise ValueError("a path such as /lab/")
    return "/".join(["", *parts, ""])


def _redis_url(text: str) -> str:
    if not text.startswith(("redis://", "rediss://")):
        raise ValueError("a Redis address such as redis://localhost:6379/0")
    return text


@dataclass(frozen=True, kw_only=True)
class Config:
    home: Path = _setting(user_data_path("lockdownlab"), _folder)  # noqa: RUF009
    url_prefix: str = _setting("/", _prefix)
    proxies: int = _count(0, 0, 10)
    broker_url: str | None = _setting(None, _redis_url)
    web_workers: int = _count(2, 1, 256)
    workers: int = _count(2, 0, 256)
    searches: int = _count(0, 0, 256)  # 0 goes by the cores.
    queue_length: int = _count(64, 1, 1000)
    jobs_per_client: int = _count(16, 1, 1000)
    job_seconds: int = _count(900, 1, 86_400)
    attempts: int = _count(3, 1, 20)
    lease_seconds: int = _count(10, 1, 600)
    cache_mb: int = _count(1024, 32, 1_000_000)
    body_kb: int = _count(1024, 64, 1_000_000)
    uploads: bool = _setting(True, _switch)
    datasets_mb: int = _count(1024, 1, 1_000_000)
    # Limits for each network address, where 0 is none.
    visitor_mb: int = _count(0, 0, 1_000_000)
    runs_per_minute: int = _count(0, 0, 1_000_000)
    uploads_per_minute: int = _count(0, 0, 1_000_000)


def load_config(environment: Mapping[str, str] = os.environ) -> Config:
    chosen = {}
    for setting in fields(Config):
        name = f"LOCKDOWNLAB_{setting.name.upper()}"
        if text := environment.get(name, "").strip():
            try:
                chosen[setting.name] = setting.metadata["read"](text)
            except ValueError as error:  # The value is not repeated, because an address may hold a password.
                raise InputError(f"{name} should be {error}. Correct it, or unset it.") from None
    return Config(**chosen)
