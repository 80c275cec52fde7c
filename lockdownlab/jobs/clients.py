"""Who waits for a job. A client is `address` or `address/token`: limits count addresses, and waiters go by token.

A token given out with this very request ends in `?`, because its holder may not keep cookies and never show it again.
"""

UNCONFIRMED = "?"


def client_name(address: str, token: str, *, confirmed: bool) -> str:
    return f"{address}/{token}{'' if confirmed else UNCONFIRMED}"


def address_of(client: str) -> str:
    return client.partition("/")[0]


def speaks_for(client: str, waiter: str) -> bool:
    """Whether `client` may be the one who asked as `waiter`."""
    if client.endswith(UNCONFIRMED) and waiter.endswith(UNCONFIRMED):
        return address_of(client) == address_of(waiter)
    return _token_of(client) == _token_of(waiter)


def _token_of(client: str) -> str:
    return client.split("/", 1)[-1].removesuffix(UNCONFIRMED)
