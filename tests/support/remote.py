"""A bench from the other end of its WebSocket, with no browser."""

from contextlib import contextmanager
from itertools import count

from support.web import PATIENCE_S
from websockets.sync.client import connect

from glowbench.web.packets import pack, unpack


class Remote:
    def __init__(self, socket):
        self.socket, self.state, self.files = socket, {}, {}
        self._numbers = count(1)

    def send(self, action, content=b"", **values):
        number = next(self._numbers)
        self.socket.send(pack({"do": action, "id": number, **values}, [content]))
        return number

    def receive(self, is_drawn=True):
        header, rest = unpack(self.socket.recv(PATIENCE_S))
        self.state |= header.get("state", {})
        for name, length in header.get("files", ()):
            self.files[name], rest = rest[:length], rest[length:]
        if is_drawn:
            self.socket.send(pack({"do": "ack"}))
        return header

    def ask(self, action, content=b"", **values):
        """The reply, once its effect is in `state`."""
        number = self.send(action, content, **values)
        while True:
            for reply in self.receive()["replies"]:
                if reply["id"] == number:
                    return reply

    def settle(self):
        while self.state.get("is_moving", True):
            self.receive()


@contextmanager
def remote(address, name, **options):
    url = f"{address.replace('http', 'ws')}bench/{name}"
    with connect(url, proxy=None, max_size=None, **options) as socket:
        yield Remote(socket)
