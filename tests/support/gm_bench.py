"""A P-CSCF on its own, with the sockets of support.gm around it."""
import contextlib

import pytest

from .gm import Home, Phone, SecurePhone
from .lab import Node, http
from .programs import ROOT, wait_until


class Bench:
    def __init__(self, net, log_path, stack):
        self.net, self.log_path, self.stack = net, log_path, stack
        self.address = (self.ip(11), 5060)

    def ip(self, host, side=1):
        return f"127.{self.net}.{side}.{host}"

    def arguments(self, settings, network=()):
        settings = [f"pcscf.{each}" for each in ("reg_subscription=false", *settings)]
        settings += [f"icscf.address={self.ip(13)}", f"scscf.address={self.ip(13)}:5070", *network]
        return ["-c", ROOT / "conf/ims-a.yaml", "--net", self.net, *(f"--set={each}" for each in settings)]

    def start(self, *settings, network=(), t1_ms=500, options=()):
        """Starts the P-CSCF with those keys of its own and of the network. Returns the home network."""
        self._arguments = [*self.arguments(settings, [f"timers.t1_ms={t1_ms}", *network]), *options]
        self.node = self.stack.enter_context(Node("pcscf", self.log_path, *self._arguments))
        return self.home(self.ip(13))

    def crash_and_restart(self):
        self.node.kill()
        self.node = self.stack.enter_context(Node("pcscf", self.log_path, *self._arguments))

    def _keep(self, endpoint):
        return self.stack.enter_context(contextlib.closing(endpoint))

    def home(self, ip):
        return self._keep(Home(ip, self.address))

    def phone(self, **how):
        return self._keep(Phone(self.ip(90), self.address, **how))

    def secure_phone(self, **how):
        return self._keep(SecurePhone(self.ip(90), self.address, **how))

    def api(self, name, body=None):
        return http(self.ip(11), "GET" if body is None else "POST", f"/api/{name}", body)[1]

    def until_zero(self, *gauges):
        wait_until(lambda: all(f"\n{gauge} 0\n" in http(self.ip(11), "GET", "/metrics")[1]
                               for gauge in gauges),
                   f"{gauges} to be 0")


@pytest.fixture
def bench(net, tmp_path):
    with contextlib.ExitStack() as stack:
        yield Bench(net, tmp_path / "pcscf.log", stack)
        print((tmp_path / "pcscf.log").read_text() if (tmp_path / "pcscf.log").exists() else "")
