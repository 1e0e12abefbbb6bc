"""Users made for one test in a lab that many share, and an application server driven by hand."""
from .auth import K, OP, PASSWORD
from .peer import Peer
from .sip import Message, token


def add_user(lab, side="a", **fields):
    """Returns its name, for lab.phone(). "{name}" in `impus` and `barred` stands for that name."""
    name = f"u{token()[:8]}"
    row = {"impi": f"{name}_priv@ims-{side}.net", "impus": f"sip:{{name}}_pub@ims-{side}.net",
           "password": PASSWORD, "k": K.hex(), "op": OP.hex(), **fields}
    for key in {"impus", "barred"} & row.keys():
        row[key] = row[key].replace("{name}", name)
    answer = lab.api("hss", side, "/api/users", row, status=None)
    assert "error" not in answer, answer
    return name


def contacts(lab, phone, side="a"):
    """The S-CSCF's bindings for that phone's identity."""
    return lab.api("scscf", side, f"/api/registrations?impu={phone.impu}")["registrations"]


class Server(Peer):
    """An AS on ISC."""

    def __init__(self, lab, host):
        super().__init__(lab.ip(host), 5060)
        self.scscf = lab.sip("scscf")
        self.uri = f"sip:{self.address}"

    def forward(self, request, uri=None, headers=None):
        """Sends it back to the S-CSCF as a proxy does. Returns what was sent."""
        onward = Message.parse(bytes(request))
        onward.start = f"{request.method} {uri or request.uri} SIP/2.0"
        onward.update({"Via": [self.via(), *request.values("Via")], "Route": request.values("Route")[1:]})
        return self.send(onward.update(headers), self.scscf)

    def relay(self, request, forwarded):
        """Passes the final response to `forwarded` back. Returns it."""
        response = self.final(forwarded)
        response["Via"] = response.values("Via")[1:]
        if request.connection:
            request.connection.sendall(bytes(response))
        else:
            self.send(response, request.source)
        return response
