"""Phones and a home network with several sockets each, for tests that need a say in every port."""
import re
import secrets
import select
import socket
import ssl

from .programs import PATIENCE
from .sip import Message, param, token, uri_of

CK, IK = "11" * 16, "22" * 16


def transport_of(link):
    return "UDP" if link.type == socket.SOCK_DGRAM else "TLS" if isinstance(link, ssl.SSLSocket) else "TCP"


class Endpoint:
    """Receives on all its sockets. Passes over 100, and repeats of a request."""

    def __init__(self, ip, pcscf):
        self.ip, self.pcscf = ip, pcscf
        self.links, self.listeners, self.streams, self.inbox, self.seen = [], [], {}, [], set()

    def open(self, transport="UDP", port=0, to=None):
        link = socket.socket(type=socket.SOCK_DGRAM if transport == "UDP" else socket.SOCK_STREAM)
        if transport == "TCP":
            link.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        link.bind((self.ip, port))
        if transport == "TCP":
            link.settimeout(PATIENCE)
            link.connect(to or self.pcscf)
        self.links.append(link)
        return link

    def listen(self, port):
        self.listeners.append(socket.create_server((self.ip, port)))

    def drop(self, link):
        self.links.remove(link)
        link.close()

    def close(self):
        for link in self.links + self.listeners:
            link.close()

    def transmit(self, message, link, to=None):
        if link.type == socket.SOCK_DGRAM:
            link.sendto(bytes(message), to or self.pcscf)
        else:
            link.sendall(bytes(message))
        return message

    def _accept(self, text, link, source):
        message = Message.parse(text.encode())
        message.connection, message.source, message.transport = link, source, transport_of(link)
        key = (message.start, message["Via"], message["CSeq"], message["To"])
        if message.status != 100 and key not in self.seen:
            self.seen.add(key)
            self.inbox.append(message)

    def _read(self, link):
        if link.type == socket.SOCK_DGRAM:
            data, source = link.recvfrom(65535)
            return self._accept(data.decode(), link, source)
        data = link.recv(65535).decode()
        if not data:
            return self.drop(link)
        text = self.streams.get(link, "") + data
        while head := re.match(r"(?s).*?Content-Length: (\d+)(?=\r\n).*?\r\n\r\n", text):
            end = head.end() + int(head[1])
            if end > len(text):
                break
            self._accept(text[:end], link, link.getpeername())
            text = text[end:]
        self.streams[link] = text

    def receive(self):
        while not self.inbox:
            ready = select.select(self.links + self.listeners, [], [], PATIENCE)[0]
            assert ready, f"nothing came to {self.ip}"
            for link in ready:
                if link in self.listeners:
                    self.links.append(link.accept()[0])
                else:
                    self._read(link)
        return self.inbox.pop(0)

    def expect(self, kind):
        """The very next message, so that a stray one fails the test."""
        message = self.receive()
        assert (message.status or message.method) == kind, message
        return message

    def answer(self, request, status, headers=(), body=""):
        copied = ("Via", "From", "To", "Call-ID", "CSeq", "Record-Route")
        response = Message(f"SIP/2.0 {status} Status", {name: request.lines(name) for name in copied}, body)
        if "tag=" not in request["To"]:
            response.update({"To": request["To"] + ";tag=answerer"})
        response.update({"Contact": self.contact}).update(dict(headers))
        return self.respond(request, response)

    def respond(self, request, response):
        return self.transmit(response, request.connection, request.source)

    def request(self, method, uri, headers=(), body="", link=None, to=None):
        link = link or self.link
        message = Message(f"{method} {uri} SIP/2.0", body=body).update({
            "Via": f"SIP/2.0/{transport_of(link)} {self.sent_by};branch=z9hG4bK{token()}",
            "Max-Forwards": 70, "From": f"<{self.public}>;tag={token()}", "To": f"<{uri}>",
            "Call-ID": token(), "CSeq": f"1 {method}", "Contact": self.contact,
            "Content-Type": "application/sdp" if body.startswith("v=") else "text/plain" if body else None})
        return self.transmit(message.update(dict(headers)), link, to)

    def within(self, response, method, number, **how):
        """A request in the dialog that a response to our own request has made."""
        headers = {name: response[name] for name in ("From", "To", "Call-ID")}
        headers.update({"CSeq": f"{number} {method}", "Route": response.values("Record-Route")[::-1]})
        return self.request(method, uri_of(response["Contact"]), headers, **how)


class Phone(Endpoint):
    def __init__(self, ip, pcscf, user="alice", domain="ims-a.net", transport="UDP", sent_by=None):
        super().__init__(ip, pcscf)
        self.domain, self.call_id, self.number = domain, token(), 0
        self.become(user)
        self.link = self.open(transport)
        self.port = self.link.getsockname()[1]
        self.sent_by = sent_by or f"{ip}:{self.port}"

    def become(self, user):
        self.public, self.private = f"sip:{user}_pub@{self.domain}", f"{user}_priv@{self.domain}"

    @property
    def contact(self):
        return f"<sip:{self.sent_by}>"

    def credentials(self, nonce="", response="", username=None):
        return (f'Digest username="{username or self.private}", realm="{self.domain}", '
                f'uri="sip:{self.domain}", nonce="{nonce}", response="{response}"')

    def send_register(self, headers=(), **how):
        self.number += 1
        usual = {"To": f"<{self.public}>", "Call-ID": self.call_id, "CSeq": f"{self.number} REGISTER",
                 "Expires": 600, "Authorization": self.credentials()}
        return self.request("REGISTER", f"sip:{self.domain}", {**usual, **dict(headers)}, **how)


class SecurePhone(Phone):
    """With security agreement. `link` is its plain socket until `protect`, and then its client port."""

    def __init__(self, ip, pcscf, transport="UDP", algorithms="alg=hmac-sha-1-96;ealg=aes-cbc", **who):
        super().__init__(ip, pcscf, **who)
        self.transport, self.algorithms, self.verify = transport, algorithms, None
        self.port_s = self.open().getsockname()[1]
        self.listen(self.port_s)
        self.renew_offer()

    def renew_offer(self):
        self.next_link = self.open()
        self.port_c = self.next_link.getsockname()[1]
        self.spi_c = 2 * secrets.randbelow(1 << 29) + 256
        self.offer = (f"ipsec-3gpp;{self.algorithms};spi-c={self.spi_c};spi-s={self.spi_c + 1};"
                      f"port-c={self.port_c};port-s={self.port_s}")

    def send_register(self, headers=(), **how):
        agreement = {"Security-Client": self.offer, "Security-Verify": self.verify,
                     "Require": "sec-agree", "Proxy-Require": "sec-agree"}
        return super().send_register({**agreement, **dict(headers)}, **how)

    def protect(self, challenge):
        self.verify = challenge["Security-Server"]
        self.pcscf = (self.pcscf[0], int(param(challenge["Security-Server"], "port-s")))
        self.sent_by = f"{self.ip}:{self.port_s}"
        self.link = self.next_link if self.transport == "UDP" else self.open("TCP", self.port_c)

    def respond(self, request, response):
        return self.transmit(response, self.link if request.transport == "UDP" else request.connection)


class Home(Endpoint):
    """Plays the I-CSCF and the S-CSCF, which are given one address."""

    public = "sip:far@ims-a.net"

    def __init__(self, ip, pcscf):
        super().__init__(ip, pcscf)
        self.link = self.open(port=5060)
        self.sent_by = f"{ip}:5060"
        self.contact = f"<sip:far@{self.sent_by}>"
        self.route = f"<sip:{self.sent_by};lr>"

    def accept(self, register, identities=None):
        return self.answer(register, 200, {
            "Contact": f"{register['Contact']};expires={register['Expires']}", "Path": register["Path"],
            "Service-Route": self.route, "P-Associated-URI": identities or register["To"]})

    def challenge(self, register):
        nonce = token()
        value = f'Digest realm="ims-a.net", nonce="{nonce}", algorithm=AKAv1-MD5, ck="{CK}", ik="{IK}"'
        self.answer(register, 401, {"WWW-Authenticate": value, "Contact": None})
        return nonce

    def register(self, phone, headers=(), identities=None):
        """Accepts a REGISTER of the phone's at once, and returns it as it arrived."""
        phone.send_register(headers)
        register = self.expect("REGISTER")
        self.accept(register, identities)
        phone.expect(200)
        return register

    def authenticate(self, phone):
        """Takes a SecurePhone through a challenge. Returns the 401 and the 200 as the phone got them."""
        phone.send_register()
        nonce = self.challenge(self.expect("REGISTER"))
        challenge = phone.expect(401)
        phone.protect(challenge)
        phone.send_register({"Authorization": phone.credentials(nonce, "0" * 32)})
        register = self.expect("REGISTER")
        assert param(register["Authorization"], "integrity-protected") == "yes"
        self.accept(register)
        self.last_register = register
        return challenge, phone.expect(200)

    def deliver(self, register, method="MESSAGE", headers=(), body=""):
        """A request for the phone that sent that REGISTER."""
        usual = {"Route": register["Path"], "To": register["To"], "Record-Route": self.route}
        return self.request(method, uri_of(register["Contact"]), {**usual, **dict(headers)}, body)

    def ring(self, status=200, headers=()):
        """Answers the next INVITE, as a proxy that record-routes and the callee behind it."""
        invite = self.expect("INVITE")
        self.answer(invite, status,
                    {"Record-Route": [self.route, *invite.lines("Record-Route")], **dict(headers)})
        return invite
