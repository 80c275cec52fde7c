"""Requests as the pages make them, without a browser."""

import json
from urllib.request import Request

from tests.servers import open_url


def post(url, body, seconds=120):
    request = Request(
        url, body if isinstance(body, bytes) else json.dumps(body).encode(), {"Content-Type": "application/json"}
    )
    with open_url(request, timeout=seconds) as answer:
        return json.load(answer)


def delete(url, headers=None):
    open_url(Request(url, headers=headers or {}, method="DELETE"), timeout=60).close()


def get(url):
    with open_url(url, timeout=60) as answer:
        return json.load(answer)


def callback_bodies(dependencies):
    """For each server callback with plain outputs, by its input's id: a function from a value to the request's body."""

    def builder(callback):
        names = callback["output"].strip(".").split("...")
        outputs = [
            [] if name.startswith("{") else dict(zip(("id", "property"), name.split("."), strict=True))
            for name in names
        ]
        trigger = callback["inputs"][0]
        return lambda value: {
            "output": callback["output"],
            "outputs": outputs if callback["output"].startswith("..") else outputs[0],
            "inputs": [trigger | {"value": value}],
            "state": [state | {"value": value} for state in callback["state"]],
            "changedPropIds": [f"{trigger['id']}.{trigger['property']}"],
        }

    served = [it for it in dependencies if not it["clientside_function"] and not it["inputs"][0]["id"].startswith("{")]
    return {callback["inputs"][0]["id"]: builder(callback) for callback in served}
