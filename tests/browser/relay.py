"""A loopback relay between the browser and the server, which plays a poor network on the websocket."""

import socket
import socketserver
import threading
from contextlib import suppress
from urllib.parse import urlsplit

FRAME_PREFIX = "/~/+"


class Relay(socketserver.ThreadingTCPServer):
    """Passes everything on until told otherwise. It also serves the app under Community Cloud's frame prefix."""

    daemon_threads = True
    request_queue_size = 64

    def __init__(self, server_url):
        super().__init__(("127.0.0.1", 0), _Connection)
        self.target = "127.0.0.1", urlsplit(server_url).port
        self.url = f"http://127.0.0.1:{self.server_address[1]}"
        self.websockets = []  # the two ends of each, oldest first
        self.losing = None  # "requests" or "replies"
        self.cut_after_reply = False
        self.bytes_lost = 0
        self.flowing = {"requests": threading.Event(), "replies": threading.Event()}
        for flow in self.flowing.values():
            flow.set()

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.05,), daemon=True).start()
        return self

    def __exit__(self, *exception):
        self.shutdown()
        self.server_close()
        self.cut()

    def cut(self):
        """Close the websocket. The next one works."""
        for ends in self.websockets:
            _close(ends)
        self.losing, self.cut_after_reply = None, False
        for flow in self.flowing.values():
            flow.set()


class _Connection(socketserver.BaseRequestHandler):
    def handle(self):
        with socket.create_connection(self.server.target) as upstream:
            self.ends = self.request, upstream
            replies = threading.Thread(target=self.forward, args=("replies", upstream, self.request), daemon=True)
            replies.start()
            self.forward("requests", self.request, upstream)
            replies.join()

    def forward(self, direction, source, sink):
        relay = self.server
        with suppress(OSError):
            while data := source.recv(1 << 16):
                if self.ends not in relay.websockets:
                    if direction == "requests":
                        data = data.replace(f" {FRAME_PREFIX}/".encode(), b" /", 1)
                    elif data.startswith(b"HTTP/1.1 101"):
                        relay.websockets.append(self.ends)
                    sink.sendall(data)
                    continue
                relay.flowing[direction].wait(60)
                if relay.losing == direction:
                    relay.bytes_lost += len(data)
                    continue
                sink.sendall(data)
                if direction == "replies" and relay.cut_after_reply and len(data) > 50:  # a ping is no reply
                    relay.cut()
        _close(self.ends)


def _close(ends):
    for end in ends:
        with suppress(OSError):
            end.shutdown(socket.SHUT_RDWR)
