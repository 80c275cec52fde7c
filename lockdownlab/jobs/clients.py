"""Who waits for a job. A client is `address` or `address/token`: limits count addresses, and waiters go by token.

A token given out with this very request ends in `?`, because its holder may not keep cookies and never show it again.
A waiter may add `#slot`, for a part of a page that waits for one job at a time. Its client speaks for all its slots.
"""

import hashlib

UNCONFIRMED = "?"
SLOT = "#"


def client_name(address: str, token: str, *, confirmed: bool) -> str:
    return f"{address}/{token}{'' if confirmed else UNCONFIRMED}"


def in_slot(client: str, slot: str) -> str:
    return f"{client}{SLOT}{slot}"


def is_same_slot(one: str, other: str) -> bool:
    client, _, slot = one.partition(SLOT)
    return bool(slot) and slot == other.partition(SLOT)[2] and speaks_for(client, other)


def address_of(client: str) -> str:
    return client.partition("/")[0]


def visitor_of(client: str) -> str:
    """A name for the client's address that is safe in a key or a file's name."""
    return hashlib.sha256(address_of(client).encode(errors="replace")).hexdigest()[:24]


def speaks_for(client: str, waiter: str) -> bool:
    """Whether `client` may be the one who asked as `waiter`."""
    waiter = waiter.partition(SLOT)[0]
    if client.endswith(UNCONFIRMED) and waiter.endswith(UNCONFIRMED):
        return address_of(client) == address_of(waiter)
    return _token_of(client) == _token_of(waiter)


def _token_of(client: str) -> str:
    return client.split("/", 1)[-1].removesuffix(UNCONFIRMED)
