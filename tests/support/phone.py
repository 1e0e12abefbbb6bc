"""A phone: registration, requests through its P-CSCF, and dialogs."""
from .auth import K, OP, PASSWORD, Sim, credentials
from .peer import Peer
from .programs import PATIENCE
from .sip import Message, param, token, uri_of

SDP = ("v=0\r\no=- 1 1 IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\n"
       "m=audio 40000 RTP/AVP 0\r\na=rtpmap:0 PCMU/8000\r\n")


class Call:
    """One end of a dialog, from the request that made it and a response with a To tag."""

    def __init__(self, peer, request, response, next_hop):
        self.peer, self.invite, self.answer, self.next_hop = peer, request, response, next_hop
        if request.source:
            self.local, self.remote, self.cseq = response["To"], request["From"], 0
            self.target, self.route = uri_of(request["Contact"]), request.values("Record-Route")
        else:
            self.local, self.remote, self.cseq = request["From"], response["To"], request.cseq
            self.target, self.route = uri_of(response["Contact"]), response.values("Record-Route")[::-1]
        self._invite_cseq = self.cseq

    def build(self, method, headers=None, body=b""):
        self.cseq += method != "ACK"
        if method == "INVITE":
            self._invite_cseq = self.cseq
        number = self._invite_cseq if method == "ACK" else self.cseq
        dialog = {"From": self.local, "To": self.remote, "Call-ID": self.invite["Call-ID"],
                  "Route": self.route, "CSeq": f"{number} {method}"}
        return self.peer.build(method, self.target, {**dialog, **(headers or {})}, body)

    def send(self, method, headers=None, body=b""):
        return self.peer.send(self.build(method, headers, body), self.next_hop)

    def hang_up(self, other):
        """BYE, answered by the other end's Call. Returns the BYE as it arrived."""
        sent = self.send("BYE")
        bye = other.peer.expect("BYE")
        other.peer.reply(bye, 200)
        self.peer.final(sent, 200)
        return bye


class Phone(Peer):
    """`auth` is "digest", "sha-256", "aka" or "early". It answers NOTIFY with 200 by itself."""

    def __init__(self, user, domain, ip, pcscf, *, auth="digest", port=0, impu=None, impi=None,
                 password=PASSWORD, k=K, op=OP, contact_params="", **options):
        super().__init__(ip, port, **{"answers": {"NOTIFY": 200}, **options})
        self.user, self.domain, self.pcscf, self.auth = user, domain, pcscf, auth
        self.impu, self.impi = impu or f"sip:{user}_pub@{domain}", impi or f"{user}_priv@{domain}"
        self.password, self.k, self.op, self.contact_params = password, k, op, contact_params
        self.route = []  # from the last 200 to a REGISTER
        self.challenge = self.registered = None  # the last 401 and 200
        self._call_id, self._cseq = token(), 0

    @property
    def contact(self):
        return super().contact.replace("sip:", f"sip:{self.user}@") + self.contact_params

    def build(self, method, uri, headers=None, body=b""):
        own = {"From": f"<{self.impu}>;tag={token()}", "Route": self.route}
        return super().build(method, uri, {**own, **(headers or {})}, body)

    def build_register(self, challenge=None, expires=600, headers=None):
        """The next REGISTER: a first one, or the answer to a 401."""
        self._cseq += 1
        uri, authorization = f"sip:{self.domain}", None
        if challenge:
            offer = challenge["WWW-Authenticate"]
            is_aka = "AKA" in (param(offer, "algorithm") or "")
            secret = Sim(param(offer, "nonce"), self.k, self.op).res if is_aka else self.password
            authorization = credentials(offer, self.impi, secret, uri)
        elif self.auth != "early":
            algorithm = {"digest": ", algorithm=MD5", "sha-256": ", algorithm=SHA-256", "aka": ""}[self.auth]
            authorization = (f'Digest username="{self.impi}", realm="{self.domain}", nonce="", uri="{uri}", '
                             f'response=""{algorithm}')
        own = {"To": f"<{self.impu}>", "Call-ID": self._call_id, "CSeq": f"{self._cseq} REGISTER",
               "Route": None, "Expires": expires, "Supported": "path", "Authorization": authorization}
        return self.build("REGISTER", uri, {**own, **(headers or {})})

    def register(self, expires=600, headers=None, status=200):
        """Answers one challenge. Asserts the last response's status, unless that is None, and returns it."""
        response = self.ask(self.build_register(None, expires, headers), self.pcscf)
        if response.status == 401:
            self.challenge = response
            response = self.ask(self.build_register(response, expires, headers), self.pcscf)
        assert status in (None, response.status), f"expected {status}:\n{response}"
        if response.status == 200 and "Service-Route" in response:
            self.adopt(response)
        return response

    def adopt(self, registered):
        """Takes its route from the 200 to a REGISTER."""
        host, port = self.pcscf
        self.registered = registered
        self.route = [f"<sip:{f'[{host}]' if ':' in host else host}:{port};lr>",
                      *registered.values("Service-Route")]

    def request(self, method, uri, headers=None, body=b""):
        """Sends a request outside any dialog, and returns it for final()."""
        return self.send(self.build(method, uri, headers, body), self.pcscf)

    def _follow_up(self, method, invite, to):
        headers = {name: invite.lines(name) for name in ("Via", "Max-Forwards", "Route", "From", "Call-ID")}
        headers.update({"To": to, "CSeq": f"{invite.cseq} {method}"})
        return self.send(Message(f"{method} {invite.uri} SIP/2.0", headers), self.pcscf)

    def cancel(self, invite):
        return self._follow_up("CANCEL", invite, invite["To"])

    def final(self, request, status=None, **options):
        """A failed INVITE is acknowledged."""
        response = super().final(request, status, **options)
        if request.method == "INVITE" and response.status >= 300:
            self._follow_up("ACK", request, response["To"])
        return response

    def _arrival(self, sent, other):
        arrived = other.poll(sent.method, PATIENCE)
        assert arrived, f"no {sent.method} came; its sender got {self.final(sent, timeout=0).start}"
        return arrived

    def message(self, other, text="hello", uri=None, headers=None):
        """A MESSAGE that the other phone accepts. Returns it as it arrived."""
        sent = self.request("MESSAGE", uri or other.impu, headers, text)
        arrived = self._arrival(sent, other)
        other.reply(arrived, 200)
        self.final(sent, 200)
        return arrived

    def call(self, other, uri=None, headers=None, body=SDP):
        """INVITE, 180, 200, ACK. Returns the caller's Call and the callee's."""
        sent = self.request("INVITE", uri or other.impu, headers, body)
        invite = self._arrival(sent, other)
        other.reply(invite, 180)
        callee = Call(other, invite, other.reply(invite, 200, body=SDP), other.pcscf)
        caller = Call(self, sent, self.final(sent, 200), self.pcscf)
        self.poll(lambda message: message.status == 180 and message.branch == sent.branch)
        caller.send("ACK")
        other.expect("ACK")
        return caller, callee
