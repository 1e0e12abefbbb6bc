"""A Redis of the test's own."""
import socket
import subprocess

import pytest

from .programs import need, run, wait_until


class Redis:
    """It keeps its data across kill() and start(), and wants a password."""

    PASSWORD = "s3cret/@pw"

    def __init__(self, ip, folder):
        self.ip, self.folder = ip, folder
        self.url = f"redis://:s3cret%2F%40pw@{ip}:6379/3"
        self.start()

    def start(self):
        command = [need("redis-server", "redis-cli"), "--bind", self.ip, "--save", "", "--appendonly", "yes",
                   "--appendfsync", "no", "--dir", self.folder, "--requirepass", self.PASSWORD]
        self.process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        wait_until(lambda: self._listens() and self.call("PING") == "PONG", "Redis")

    def _listens(self):
        with socket.socket() as probe:
            return probe.connect_ex((self.ip, 6379)) == 0

    def kill(self):
        self.process.kill()
        self.process.wait()

    def call(self, *words):
        done = run("redis-cli", "-h", self.ip, "-n", 3, *words, env={"REDISCLI_AUTH": self.PASSWORD})
        return done.stdout.strip()

    def keys(self, pattern="*"):
        return sorted(self.call("KEYS", pattern).split())


@pytest.fixture
def redis_server(net, tmp_path):
    server = Redis(f"127.{net}.0.60", tmp_path)
    yield server
    server.kill()
