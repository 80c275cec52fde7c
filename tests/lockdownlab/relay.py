"""A relay on loopback that stands for the network between a host and Redis."""

import asyncio
import math
import threading
from contextlib import contextmanager, suppress


class Relay:
    """Holds back each request for `delay` seconds. While `is_silent`, it takes requests and passes none on.

    At the next request that holds `drops_reply_to`, it passes that on and hangs up in place of the reply.
    """

    def __init__(self, port, delay):
        self.target, self.delay = port, delay
        self.round_trips = 0
        self.is_silent = False
        self.bytes_per_second = math.inf
        self.drops_reply_to = None

    async def serve(self, from_client, to_client):
        with suppress(OSError, asyncio.CancelledError), _closing(to_client):
            from_server, to_server = await asyncio.open_connection("127.0.0.1", self.target)
            doomed = asyncio.Event()
            await asyncio.gather(
                self._pass(from_client, to_server, True, doomed), self._pass(from_server, to_client, False, doomed)
            )

    async def _pass(self, reader, writer, is_request, doomed):
        with suppress(OSError), _closing(writer):
            while data := await reader.read(2**20):
                if is_request:
                    self.round_trips += 1
                    await asyncio.sleep(self.delay + len(data) / self.bytes_per_second)
                    if self.drops_reply_to and self.drops_reply_to in data:
                        self.drops_reply_to = None
                        doomed.set()
                elif doomed.is_set():
                    return
                if not self.is_silent:
                    writer.write(data)


@contextmanager
def _closing(writer):
    try:
        yield
    finally:
        writer.close()


@contextmanager
def running_relay(port, delay=0.001):
    relay, listening = Relay(port, delay), threading.Event()

    async def live():
        stopped, loop = asyncio.Event(), asyncio.get_running_loop()
        server = await asyncio.start_server(relay.serve, "127.0.0.1", 0)
        relay.url = f"redis://127.0.0.1:{server.sockets[0].getsockname()[1]}"
        relay.stop = lambda: loop.call_soon_threadsafe(stopped.set)
        listening.set()
        await stopped.wait()
        server.close()

    thread = threading.Thread(target=asyncio.run, args=(live(),))
    thread.start()
    assert listening.wait(30)
    try:
        yield relay
    finally:
        relay.stop()
        thread.join()
