"""A Redis server of the test's own."""
import socket
import subprocess

from .programs import need, wait_until


class Redis:
    """A context. It keeps nothing on disk, so after kill() and start() it is empty."""

    def __init__(self, ip, folder):
        self.address, self.folder, self.process = (ip, 6379), folder, None
        self.url = f"redis://{ip}:6379/0"

    def _listens(self):
        with socket.socket() as probe:
            return probe.connect_ex(self.address) == 0

    def start(self):
        command = [need("redis-server"), "--bind", self.address[0], "--protected-mode", "no", "--save", "",
                   "--dir", self.folder]
        self.process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        wait_until(self._listens, "Redis")

    def kill(self):
        self.process.kill()
        self.process.wait()

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.kill()
