"""SIPp as a load generator, for any core at the lab's addresses."""
import csv
import subprocess
import tempfile

from .programs import need, run, wait_until

SDP = (
    "Content-Type: application/sdp\nContent-Length: [len]\n\nv=0\no=- 1 1 IN IP4 [local_ip]\ns=-\n"
    "c=IN IP4 [local_ip]\nt=0 0\nm=audio [media_port] RTP/AVP 0\na=rtpmap:0 PCMU/8000\n"
)
NO_BODY = "Content-Length: 0\n"
CONTACT = "Contact: <sip:[field0]_pub@[local_ip]:[local_port]>\n"


def _send(text, attributes='retrans="500"'):
    return f"<send {attributes}><![CDATA[\n{text}\n]]></send>"


def _request(method, uri, to, cseq, more, branch="[branch]", attributes='retrans="500"'):
    return _send(
        f"{method} {uri} SIP/2.0\nVia: SIP/2.0/UDP [local_ip]:[local_port];branch={branch}\n"
        "Max-Forwards: 70\nFrom: <sip:[field0]_pub@[domain]>;tag=[pid]c[call_number]\n"
        f"To: {to}\nCall-ID: [call_id]\nCSeq: {cseq} {method}\n{more}",
        attributes,
    )


def _response(
    status,
    more=NO_BODY,
    attributes="",
    via="[last_Via:]",
    cseq="[last_CSeq:]",
    tag=";tag=[pid]s[call_number]",
):
    return _send(
        f"SIP/2.0 {status}\n{via}\n[last_From:]\n[last_To:]{tag}\n[last_Call-ID:]\n{cseq}\n{more}", attributes
    )


def _register(cseq, authorization):
    return _request(
        "REGISTER",
        "sip:[domain]",
        "<sip:[field0]_pub@[domain]>",
        cseq,
        f"{CONTACT}Expires: 3600\nSupported: path\n{authorization}\n{NO_BODY}",
    )


_TRYING, _RINGING = '<recv response="100" optional="true"/>', '<recv response="180" optional="true"/>'
_ROUTE, _BRANCH = "Route: <sip:[remote_ip]:[remote_port];lr>, [route]\n", "z9hG4bK-[pid]-[call_number]"
_INVITE = _request(
    "INVITE", "[target]", "<[target]>", 1, _ROUTE + CONTACT + SDP, _BRANCH, 'retrans="500" start_rtd="1"'
)
_ACK_FAILURE = _request("ACK", "[target]", "<[target]>[peer_tag_param]", 1, _ROUTE + NO_BODY, _BRANCH, "")
_ANSWERED = [
    '<recv response="200" rrs="true" rtd="1"/>',
    _request("ACK", "[next_url]", "<[target]>[peer_tag_param]", 1, "[routes]\n" + NO_BODY, attributes=""),
]
_HANG_UP = [
    "<pause/>",
    _request("BYE", "[next_url]", "<[target]>[peer_tag_param]", 2, "[routes]\n" + NO_BODY),
    '<recv response="200"/>',
]
_IN_DIALOG = "[last_Record-Route:]\nContact: <sip:[local_ip]:[local_port]>\n"
_RING = ['<recv request="INVITE"/>', _response("180 Ringing", _IN_DIALOG + NO_BODY)]
_ANSWER = _response("200 OK", _IN_DIALOG + SDP, 'retrans="500"')


def _shed(status):
    return (
        f'<recv response="{status}" optional="true" next="shed"><action><ereg regexp="[0-9]" search_in="hdr" '
        'header="Retry-After:" check_it="true" assign_to="seconds"/>'
        f'<log message="{status} [$seconds]"/></action></recv>'
    )


SCENARIOS = {
    "register": [
        _register(
            1,
            'Authorization: Digest username="[field0]_priv@[domain]", realm="[domain]", '
            'uri="sip:[domain]", nonce="", response="", algorithm=MD5',
        ),
        _TRYING,
        '<recv response="401" auth="true"/>',
        _register(2, "[field1]"),
        _TRYING,
        '<recv response="200"><action><ereg regexp="&lt;.*" search_in="hdr" header="Service-Route:" '
        'assign_to="given"/><log message="[$given]"/></action></recv>',
    ],
    "call": [_INVITE, _TRYING, _RINGING, *_ANSWERED, *_HANG_UP],
    "answer": [
        *_RING,
        _ANSWER,
        '<recv request="ACK" optional="true"/>',
        '<recv request="BYE"/>',
        _response("200 OK", tag=""),
        '<timewait milliseconds="4000"/>',
    ],
    # Counts as successful if it is refused with Retry-After, and logs the status of those.
    "call-or-shed": [
        _INVITE,
        _TRYING,
        _RINGING,
        _shed(503),
        _shed(500),
        *_ANSWERED,
        *_HANG_UP,
        '<nop next="end"/><label id="shed"/>',
        _ACK_FAILURE,
        '<label id="end"/><nop/>',
    ],
    "cancel": [
        _INVITE,
        _TRYING,
        '<recv response="180"/>',
        _request("CANCEL", "[target]", "<[target]>", 1, _ROUTE + NO_BODY, _BRANCH),
        '<recv response="200"/>',
        '<recv response="487" rtd="1"/>',
        _ACK_FAILURE,
    ],
    "ring": [
        *_RING,
        '<recv request="CANCEL"/>',
        _response("200 OK"),
        _response("487 Request Terminated", cseq="CSeq: 1 INVITE"),
        '<recv request="ACK"/>',
    ],
    "time-out": [_INVITE, _TRYING, '<recv response="408" rtd="1"/>', _ACK_FAILURE],
    "ignore": ['<recv request="INVITE"/>', '<timewait milliseconds="10000"/>'],
    "vanish": [_INVITE, _TRYING, _RINGING, *_ANSWERED],
    "answer-and-vanish": [*_RING, _ANSWER, '<recv request="ACK"/>'],
}


class Sipp:
    """One run of a scenario, started at once. user_K stands at port 5070 + K of host 201 in its network."""

    def __init__(self, scenario, net, side, users, count=None, rate=None, *options, seconds=600, **keys):
        self._folder = tempfile.TemporaryDirectory()
        prefix, domain = f"127.{net}.{'ab'.index(side) + 1}", f"ims-{side}.net"
        self.address = f"{prefix}.201:{5070 + users[0] % 1000}"
        self._write(
            "scenario.xml", f'<?xml version="1.0"?>\n<scenario>{"".join(SCENARIOS[scenario])}</scenario>'
        )
        self._write(
            "users.csv",
            "SEQUENTIAL\n"
            + "".join(
                f"user_{k};[authentication username=user_{k}_priv@{domain} password=ims-secret]\n"
                for k in users
            ),
        )
        command = [
            need("sipp"),
            f"{prefix}.11:5060",
            "-sf",
            "scenario.xml",
            "-inf",
            "users.csv",
            "-nostdin",
            "-i",
            f"{prefix}.201",
            "-ci",
            f"{prefix}.201",
            "-p",
            self.address.rpartition(":")[2],
            "-auth_uri",
            domain,
            "-default_behaviors",
            "all,-bye,-abortunexp",
            "-buff_size",
            4000000,
            "-recv_timeout",
            1000 * seconds if rate is None else 40000,
            "-timeout",
            seconds,
            "-l",
            1000000,
            "-trace_stat",
            "-stf",
            "stats.csv",
            "-trace_logs",
            "-log_file",
            "log",
            *(["-m", count] if count else []),
            *(["-r", rate] if rate else []),
            *options,
            *(word for key, value in {"domain": domain, **keys}.items() for word in ("-key", key, value)),
        ]
        self.process = subprocess.Popen(
            list(map(str, command)),
            cwd=self._folder.name,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )

    def _write(self, name, text):
        with open(f"{self._folder.name}/{name}", "w") as file:
            file.write(text)

    def _rows(self, pattern):
        found = run("sh", "-c", f"cat {pattern}", cwd=self._folder.name, status=None).stdout
        return list(csv.DictReader(found.splitlines(), delimiter=";"))

    def __enter__(self):
        wait_until(lambda: run(need("ss"), "-Hlun", "src", self.address).stdout, "SIPp to listen")
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        self._folder.cleanup()

    def finish(self):
        """Waits for its end, and sets `succeeded`, `retransmissions`, `log` and the set-up `delays` in ms."""
        try:
            self.process.wait()
            last = (self._rows("stats.csv") or [{}])[-1]
            self.succeeded = int(last.get("SuccessfulCall(C)", 0))
            self.retransmissions = int(last.get("Retransmissions(C)", 0))
            self.log = run("cat", "log", cwd=self._folder.name, status=None).stdout.splitlines()
            self.delays = sorted(float(row["response_time_ms"]) for row in self._rows("*_rtt.csv"))
        finally:
            self.__exit__()
        return self


def register(net, side, user):
    """Returns its Service-Route, or None."""
    done = Sipp("register", net, side, [user], 1, 1000, seconds=10).finish()
    return done.log[0].strip() if done.succeeded else None


def dial(scenario, net, user, route, count, rate, *options, seconds=600):
    """user_K of IMS_A calls user_K of IMS_B."""
    return Sipp(
        scenario,
        net,
        "a",
        [user],
        count,
        rate,
        *options,
        seconds=seconds,
        route=route,
        target=f"sip:user_{user}_pub@ims-b.net",
    )
