"""An HSS by itself, with the test as its CSCFs and its operator."""
import base64
import contextlib
import urllib.parse

import pytest

from .auth import Sim
from .diameter import LIR, MAR, SAR, UAR, Link, avps
from .lab import Node, http, reserve_net
from .programs import ROOT, wait_until

AKA, DIGEST, EARLY = "Digest-AKAv1-MD5", "SIP Digest", "Early-IMS-Security"
REGISTRATION, RE_REGISTRATION, UNREGISTERED_USER, USER_DEREGISTRATION, AUTHENTICATION_FAILURE = 1, 2, 3, 5, 9


def impi(name):
    return f"{name}_priv@ims-a.net"


def impu(name):
    return f"sip:{name}_pub@ims-a.net"


def sim_of(maa, **keys):
    return Sim(base64.b64encode(maa.group("item").raw("authenticate")), **keys)


class Cscf(Link):
    """Each request is about the user `name`, unless `values` say otherwise."""

    def uar(self, name, **values):
        return self.ask(UAR, **{"user": impi(name), "public": impu(name), "visited": "ims-a.net", **values})

    def lir(self, name, **values):
        return self.ask(LIR, **{"public": impu(name), **values})

    def mar_values(self, name, scheme, extra=b""):
        return {"user": impi(name), "public": impu(name), "server": f"sip:{self.host}", "items": 1,
                "item": avps(scheme=scheme) + extra}

    def mar(self, name, scheme, extra=b"", **values):
        return self.ask(MAR, **{**self.mar_values(name, scheme, extra), **values})

    def sar(self, name, assignment, **values):
        own = {"user": impi(name), "public": impu(name), "server": f"sip:{self.host}", "available": 0}
        return self.ask(SAR, **{**own, "assignment": assignment, **values})


class Hss:
    """IMS_A's, at host .15 unless told. It also admits other.ims-a.net from .16."""

    def __init__(self, stack, net, folder, *options, host=15):
        self.stack, self.net, self.address = stack, net, f"127.{net}.1.{host}"
        self.node = stack.enter_context(Node(
            "hss", folder / f"hss-{host}.log", "-c", ROOT / "conf/ims-a.yaml", "--net", net,
            "--set", "hss.peers=[{name: other.ims-a.net, address: 127.10.1.16}]",
            "--set", f"hss.address=127.10.1.{host}", *options))

    def dial(self, host, name):
        return self.stack.enter_context(Cscf.connect(f"127.{self.net}.1.{host}", self.address, name))

    def cscf(self, name="scscf"):
        def attempt():
            """As a real CSCF, it tries again while the HSS is still clearing its last link away."""
            link = self.dial({"icscf": 12, "scscf": 13, "other": 16}[name], f"{name}.ims-a.net")
            with contextlib.suppress(ConnectionError):
                return link if link.greet() == 2001 else None

        return wait_until(attempt, f"the HSS to accept {name}")

    def api(self, method, path, body=None, status=200):
        seen, answer = http(self.address, method, urllib.parse.quote(f"/api/{path}"), body)
        assert seen == status, answer
        return answer

    def add(self, name, **fields):
        return self.api("PATCH", f"users/{impi(name)}", {"impus": impu(name), "password": "pw", **fields})


@pytest.fixture
def start_hss(net, tmp_path):
    with contextlib.ExitStack() as stack:
        yield lambda *options, **keywords: Hss(stack, net, tmp_path, *options, **keywords)


@pytest.fixture(scope="module")
def hss(tmp_path_factory):
    """Shared by a file's tests, with links `icscf` and `scscf`: each test keeps to users of its own."""
    with reserve_net() as net, contextlib.ExitStack() as stack:
        shared = Hss(stack, net, tmp_path_factory.mktemp("hss"))
        shared.icscf, shared.scscf, shared.other = map(shared.cscf, ("icscf", "scscf", "other"))
        yield shared
