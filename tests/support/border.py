"""IMS_A's IBCF by itself, between bare sockets. Also the stage for the proxy's mechanics."""
import contextlib

from .lab import Node, http
from .peer import Peer
from .phone import SDP, Call
from .programs import ROOT
from .sip import Message

CALLEE = "sip:user_1_pub@ims-b.net"


class Border(contextlib.ExitStack):
    """`inner` stands for the S-CSCF, `icscf` for the I-CSCF, and `outer` for the entry point of IMS_B."""

    def __init__(self, net, folder, *settings, border="ibcf", transport="udp", listen=True):
        super().__init__()
        self.net, self.address = net, (f"127.{net}.1.14", 5060)
        self.inner = self.peer("1.13", 5060, transport=transport)
        self.icscf = self.peer("1.12", 5060)
        self.outer = self.peer("2.14", 5060, listen=listen)
        entry = f"peers.ims-b.entry_points=sip:127.10.2.14;transport={transport}"
        self._arguments = [
            folder / "ibcf.log",
            "-c",
            ROOT / "conf/ims-a.yaml",
            f"--net={net}",
            f"--border={border}",
            *(f"--set={each}" for each in (entry, *settings)),
        ]
        self.start()

    def start(self):
        self.node = self.enter_context(Node("ibcf", *self._arguments))

    def peer(self, host, port=0, **options):
        return self.enter_context(Peer(f"127.{self.net}.{host}", port, **options))

    def build(self, method, headers=None, body=b"", uri=CALLEE):
        return self.inner.build(
            method, uri, {"Route": f"<sip:{self.address[0]};lr>", **(headers or {})}, body
        )

    def send(self, method, headers=None, body=b"", uri=CALLEE):
        return self.inner.send(self.build(method, headers, body, uri), self.address)

    def cancel(self, invite, sender=None, headers=None):
        same = {name: invite.lines(name) for name in ("Via", "Route", "From", "To", "Call-ID")}
        cancel = Message(f"CANCEL {invite.uri} SIP/2.0", {**same, "CSeq": "1 CANCEL", **(headers or {})})
        return (sender or self.inner).send(cancel, self.address)

    def call_out(self, headers=None):
        """An answered call. Returns the inner and the outer Call."""
        sent = self.send("INVITE", headers, SDP)
        invite = self.outer.expect("INVITE")
        outer = Call(self.outer, invite, self.outer.reply(invite, 200, body=SDP), self.address)
        return Call(self.inner, sent, self.inner.final(sent, 200), self.address), outer

    def settle(self):
        """Returns once the node has dealt with all that `inner` has sent."""
        self.inner.ask(self.inner.build("OPTIONS", f"sip:{self.address[0]}"), self.address, 200)

    def metric(self, name):
        lines = http(self.address[0], "GET", "/metrics")[1].splitlines()
        return float(next(line.split()[-1] for line in lines if line.startswith(name + " ")))
