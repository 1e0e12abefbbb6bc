"""One end of a Cx link (RFC 6733, TS 29.229), to play a CSCF or an HSS byte by byte."""
import itertools
import socket
import struct

from .programs import PATIENCE

CX, TGPP = 16777216, 10415
CER, DWR, DPR, UAR, SAR, LIR, MAR, RTR, PPR = 257, 280, 282, 300, 301, 302, 303, 304, 305
CODES = {
    "user": 1, "framed_ip": 8, "framed_ipv6": 97, "realm": 104, "algorithm": 111, "ha1": 121, "host_ip": 257,
    "application": 258, "vendor_application": 260, "session": 263, "origin_host": 264, "vendor": 266,
    "result": 268, "product": 269, "session_state": 277, "failed": 279, "destination_realm": 283,
    "proxy_info": 284, "destination_host": 293, "origin_realm": 296, "experimental": 297,
    "experimental_code": 298, "visited": 600, "public": 601, "server": 602, "capabilities": 603,
    "mandatory": 604, "optional": 605, "user_data": 606, "items": 607, "scheme": 608, "authenticate": 609,
    "authorization": 610, "item": 612, "assignment": 614, "reason": 615, "reason_code": 616, "charging": 618,
    "ccf": 621, "kind": 623, "available": 624, "ck": 625, "ik": 626, "originating": 633, "digest": 635,
    "uar_flags": 637, "disconnect_cause": 273, "unknown": 9999,
}


def avps(**values):
    """Encodes numbers, text and bytes (which avps() itself gives, for a group). None is left out."""
    out = b""
    for name, value in values.items():
        if value is None:
            continue
        code = CODES[name]
        data = struct.pack("!I", value) if isinstance(value, int) else value
        data = data.encode() if isinstance(data, str) else data
        flags, vendor = (0xC0, struct.pack("!I", TGPP)) if code >= 600 else (0x40 * (name != "product"), b"")
        out += struct.pack("!II", code, flags << 24 | 8 + len(vendor) + len(data)) + vendor + data
        out += bytes(-len(data) % 4)
    return out


def experimental(code):
    return avps(experimental=avps(vendor=TGPP, experimental_code=code))


APPLICATION = avps(vendor_application=avps(vendor=TGPP, application=CX))


class Group:
    def __init__(self, data):
        self.pairs = []
        while data:
            code, word = struct.unpack_from("!II", data)
            size = word & 0xFFFFFF
            self.pairs.append((code, data[12 if word >> 31 else 8:size]))
            data = data[size + -size % 4:]

    def all(self, name):
        return [value for code, value in self.pairs if code == CODES[name]]

    def raw(self, name):
        return next(iter(self.all(name)), None)

    def text(self, name):
        return None if self.raw(name) is None else self.raw(name).decode()

    def number(self, name):
        return None if self.raw(name) is None else int.from_bytes(self.raw(name), "big")

    def group(self, name):
        return Group(self.raw(name) or b"")


class Message(Group):
    def __init__(self, data):
        super().__init__(data[20:])
        _, word, self.application, self.hop, self.end = struct.unpack_from("!5I", data)
        self.flags, self.command, self.is_request = word >> 24, word & 0xFFFFFF, bool(word >> 31)

    @property
    def result(self):
        """2001 for a Result-Code, "x2001" for an Experimental-Result-Code."""
        return self.number("result") or f"x{self.group('experimental').number('experimental_code')}"


class Link:
    """It answers watchdogs while it waits for something else."""

    def __init__(self, connection, host, realm="ims-a.net"):
        self.connection, self.host, self.realm = connection, host, realm
        self.origin = avps(origin_host=host, origin_realm=realm)
        self._ids = itertools.count(1)
        connection.settimeout(PATIENCE)
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.connection.close()

    @classmethod
    def connect(cls, source, hss, host):
        """A CSCF, before its CER."""
        return cls(socket.create_connection((hss, 3868), PATIENCE, (source, 0)), host)

    @classmethod
    def accept(cls, listener, host):
        """An HSS, with the capabilities exchanged."""
        listener.settimeout(PATIENCE)
        link = cls(listener.accept()[0], host)
        link.answer(link.expect(CER), avps(result=2001) + link.capabilities(), bare=True)
        return link

    def capabilities(self):
        address = b"\0\1" + socket.inet_aton(self.connection.getsockname()[0])
        return self.origin + avps(host_ip=address, vendor=0, product="test") + APPLICATION

    def greet(self):
        """The result of a CER."""
        self.send(0x80, CER, 0, self.capabilities())
        return self.expect(CER).result

    def send(self, flags, command, application, body, hop=None, end=None):
        hop = next(self._ids) if hop is None else hop
        words = 1 << 24 | 20 + len(body), flags << 24 | command, application, hop, end or hop
        self.connection.sendall(struct.pack("!5I", *words) + body)

    def _read(self, size):
        data = b""
        while len(data) < size:
            if not (more := self.connection.recv(size - len(data))):
                raise ConnectionResetError("the peer closed the link")
            data += more
        return data

    def expect(self, command):
        while True:
            head = self._read(4)
            message = Message(head + self._read(int.from_bytes(head[1:], "big") - 4))
            if message.command == DWR:
                self.answer(message, avps(result=2001) + self.origin, bare=True)
            if message.command == command:
                return message
            assert message.command == DWR, f"expected command {command}, not {message.command}"

    def body(self, session="test;1", **values):
        routing = self.origin + avps(destination_realm=self.realm)
        return avps(session=session) + APPLICATION + avps(session_state=1) + routing + avps(**values)

    def request(self, command, **values):
        self.send(0xC0, command, CX, self.body(**values))

    def ask(self, command, **values):
        self.request(command, **values)
        return self.expect(command)

    def answer(self, request, body=avps(result=2001), bare=False, flags=0):
        if not bare:
            flags |= 0x40
            body = avps(session=request.raw("session")) + APPLICATION + body + self.origin
        self.send(flags, request.command, request.application, body, request.hop, request.end)
