"""A SIP element that does only what a test tells it: a stranger, another network, an AS."""
import contextlib
import select
import socket
import time

from .programs import PATIENCE
from .sip import Message, param, token


class Peer:
    """Listens on UDP and, unless listen=False, on TCP. It sends by `transport`, and never retransmits.

    Retransmissions that it receives are dropped. Requests in `answers`, {"NOTIFY": 200}, are answered as soon
    as they are read, and can still be expected.
    """

    def __init__(self, ip, port=0, *, transport="udp", listen=True, answers=None):
        self.ip, self.transport, self.answers = ip, transport, dict(answers or {})
        self._family = socket.AF_INET6 if ":" in ip else socket.AF_INET
        self.udp, self.listener = self._bind(port, listen)
        self.port = self.udp.getsockname()[1]
        self.address = f"[{ip}]:{self.port}" if ":" in ip else f"{ip}:{self.port}"
        self.tag = token()
        self.inbox = []  # read, and not yet expected
        self._streams, self._dialled, self._seen = {}, {}, set()

    def _bind(self, port, listen):
        while True:
            udp = socket.socket(self._family, socket.SOCK_DGRAM)
            udp.bind((self.ip, port))
            try:
                return udp, socket.create_server(udp.getsockname(), family=self._family) if listen else None
            except OSError:
                udp.close()
                if port:
                    raise

    def close(self):
        for each in [self.udp, self.listener, *self._streams]:
            if each:
                each.close()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    def connection(self, to):
        """Its TCP connection to that (ip, port), made on first use."""
        if self._dialled.get(to) not in self._streams:
            self._dialled[to] = socket.create_connection(to, PATIENCE, (self.ip, 0))
            self._streams[self._dialled[to]] = b""
        return self._dialled[to]

    def send(self, message, to, transport=None):
        """A Message or bytes, to an (ip, port). Returns the message."""
        if (transport or self.transport) == "tcp":
            self.connection(to).sendall(bytes(message))
        else:
            self.udp.sendto(bytes(message), to)
        return message

    def via(self, transport=None):
        return f"SIP/2.0/{(transport or self.transport).upper()} {self.address};branch=z9hG4bK{token()};rport"

    @property
    def contact(self):
        return f"<sip:{self.address}{';transport=tcp' * (self.transport == 'tcp')}>"

    def build(self, method, uri, headers=None, body=b""):
        """A request outside any dialog, not yet sent."""
        usual = {"Via": self.via(), "Max-Forwards": 70, "From": f"<sip:peer@{self.address}>;tag={token()}",
                 "To": f"<{uri}>", "Call-ID": token(), "CSeq": f"1 {method}"}
        if method in ("INVITE", "SUBSCRIBE", "NOTIFY", "UPDATE", "REFER", "REGISTER"):
            usual["Contact"] = self.contact
        if body:
            usual["Content-Type"] = "text/plain" if method == "MESSAGE" else "application/sdp"
        return Message(f"{method} {uri} SIP/2.0", usual, body).update(headers)

    def reply(self, request, status, headers=None, body=b""):
        """Answers on the path that the request came by. Returns the response."""
        response = Message(f"SIP/2.0 {status} {'OK' if status == 200 else 'Reason'}", body=body)
        for name in ("Via", "Record-Route", "From", "To", "Call-ID", "CSeq"):
            response[name] = request.lines(name)
        if status > 100 and param(request["To"].rpartition(">")[2], "tag") is None:
            response["To"] = f"{request['To']};tag={self.tag}"
        if 100 < status < 300 and request.method in ("INVITE", "SUBSCRIBE", "UPDATE", "REFER"):
            response["Contact"] = self.contact
        if body:
            response["Content-Type"] = "application/sdp"
        response.update(headers)
        if request.connection:
            request.connection.sendall(bytes(response))
        else:
            self.udp.sendto(bytes(response), request.source)
        return response

    def _accept(self, data, source, connection=None):
        if data.strip() and data not in self._seen:
            self._seen.add(data)
            message = Message.parse(data)
            message.source, message.connection = source[:2], connection
            message.transport = "tcp" if connection else "udp"
            self.inbox.append(message)
            if not message.status and message.method in self.answers:
                self.reply(message, self.answers[message.method])

    def _read_stream(self, connection):
        data = b""
        with contextlib.suppress(OSError):
            source = connection.getpeername()
            data = connection.recv(1 << 16)
        if not data:
            del self._streams[connection]
            connection.close()
            return
        pending = self._streams[connection] + data
        while (end := (pending := pending.lstrip(b"\r\n")).find(b"\r\n\r\n")) >= 0:
            size = end + 4 + int(Message.parse(pending[:end])["Content-Length"] or 0)
            if size > len(pending):
                break
            self._accept(pending[:size], source, connection)
            pending = pending[size:]
        self._streams[connection] = pending

    def _read(self, timeout):
        poller = select.poll()
        sockets = {each.fileno(): each for each in [self.udp, self.listener, *self._streams] if each}
        for number in sockets:
            poller.register(number, select.POLLIN)
        ready = [sockets[number] for number, _ in poller.poll(max(timeout, 0) * 1000)]
        for each in ready:
            if each is self.udp:
                self._accept(*each.recvfrom(1 << 16))
            elif each is self.listener:
                self._streams[each.accept()[0]] = b""
            else:
                self._read_stream(each)
        return bool(ready)

    def poll(self, wanted, timeout=0):
        """The first message that is `wanted`, or None: a method, a status, or a function of the message."""
        def matches(message):
            if callable(wanted):
                return wanted(message)
            return wanted == (message.status or message.method)

        deadline = time.monotonic() + timeout
        while not (found := next(filter(matches, self.inbox), None)):
            if not self._read(deadline - time.monotonic()):
                return None
        self.inbox.remove(found)
        return found

    def expect(self, wanted, timeout=PATIENCE):
        """Like poll(), but it must come. Other messages stay for later."""
        found = self.poll(wanted, timeout)
        assert found, f"{self.address} got no {wanted}; it has {[message.start for message in self.inbox]}"
        return found

    def final(self, request, status=None, timeout=PATIENCE):
        """The final response to a request, whose status is asserted if one is given."""
        response = self.expect(lambda m: m.status >= 200 and m.branch == request.branch
                               and m.method == request.method, timeout)
        assert status in (None, response.status), f"expected {status}:\n{response}"
        return response

    def ask(self, request, to, status=None):
        """Sends a request and returns its final response."""
        return self.final(self.send(request, to), status)
