"""The application server by itself. The test plays the S-CSCF, and every phone behind it."""
import hashlib
import re
import socket
import struct
import threading
import xml.etree.ElementTree as tree

import pytest

from support import BIN, PATIENCE, ROOT, SDP, Call, Node, Peer, http, run, token, uri_of, wait_until

ALICE, BOB, CAROL = (f"sip:{name}@ims-a.net" for name in ("alice", "bob", "carol"))
FACTORY = "sip:conference-factory@ims-a.net"
PIDF = "application/pidf+xml"


class Server:
    def __init__(self, net, node, cscf):
        self.ip, self.node, self.cscf = f"127.{net}.1.21", node, cscf
        self.sip = self.ip, 5060

    def send(self, method, uri, sender, headers=None, body=b"", case="orig"):
        own = {"Route": [f"<sip:{self.ip};lr>", f"<sip:{self.cscf.address};lr>"],
               "P-Served-User": f"<{sender if case == 'orig' else uri}>;sescase={case}",
               "P-Asserted-Identity": f"<{sender}>", **(headers or {})}
        return self.cscf.send(self.cscf.build(method, uri, own, body), self.sip)

    def ask(self, status, *arguments, **options):
        return self.cscf.final(self.send(*arguments, **options), status)

    def api(self, path, body=None, status=200):
        seen, answer = http(self.ip, "GET" if body is None else "POST", path, body)
        assert seen == status, answer
        return answer

    def notified(self, response, text=""):
        """The next NOTIFY of that subscription that holds the text."""
        return self.cscf.expect(lambda message: message.method == "NOTIFY" and not message.status
                                and message["Call-ID"] == response["Call-ID"] and text in repr(message))

    def publish(self, status=200, note=None, **headers):
        body = b"" if note is None else (f'<presence xmlns="urn:ietf:params:xml:ns:pidf" entity="{BOB}">'
                                         f'<tuple id="{note}"><status/></tuple><note>x</note></presence>')
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        return self.ask(status, "PUBLISH", BOB, BOB, {"Event": "presence", "Content-Type": PIDF, **headers},
                        body)

    def watch(self, status=200, watcher=ALICE, expires=60):
        return self.ask(status, "SUBSCRIBE", BOB, watcher, {"Event": "presence", "Expires": expires},
                        case="term")

    def dial(self, uri, user, sdp=SDP):
        sent = self.send("INVITE", uri, user, body=sdp)
        call = Call(self.cscf, sent, self.cscf.final(sent, 200), self.sip)
        call.send("ACK")
        self.cscf.final(call.send("OPTIONS"), 200)
        return call

    def is_idle(self):
        gauges = re.findall(r"^ims_(?:conferences|endpoint_dialogs|subscriptions|publications) (\d+)",
                            self.api("/metrics"), re.MULTILINE)
        return gauges == ["0"] * 4 and not self.api("/api/presence")["presentities"]

    def peak_kb(self):
        with open(f"/proc/{self.node.process.pid}/status") as status:
            return int(re.search(r"VmHWM:\s*(\d+)", status.read())[1])


@pytest.fixture
def server(net, tmp_path):
    options = ["-c", ROOT / "conf/ims-a.yaml", "--net", net, "--set", "as.0.participants=3",
               "--set", "as.0.conferences=2", "--set", "limits.subscriptions=9"]
    with Peer(f"127.{net}.1.13", 5060, answers={"NOTIFY": 200}) as cscf, \
            Node("as", tmp_path / "as.log", *options) as node:
        yield Server(net, node, cscf)


def test_a_stranger_is_refused(server, net):
    with Peer(f"127.{net}.1.200") as stranger:
        stranger.ask(stranger.build("INVITE", FACTORY, {"P-Asserted-Identity": f"<{ALICE}>"}, SDP),
                     server.sip, 403)
        call = server.dial(FACTORY, ALICE)
        bye = call.build("BYE", {"Via": stranger.via()})
        stranger.ask(bye, server.sip, 403)
    assert len(server.api("/api/conferences")["conferences"]) == 1


@pytest.mark.parametrize("change, cause", [
    ({"forward_bussy": BOB}, "forward_busy"), ({"forward_busy": "bob"}, "not a SIP or tel URI"),
    ({"oir": "always"}, "permanent"), ({"bar_outgoing": ["0900"]}, "+prefix"), ({"members": [BOB]}, "owner"),
    ({"aliases": ["sip:userPLAIN_pub@ims-a.net"]}, "already belongs"),
])
def test_a_bad_setting_is_named_and_changes_nothing(server, change, cause):
    before = server.api("/api/services", {"impu": ALICE, "acr": True})
    assert cause in server.api("/api/services", {"impu": ALICE, "acr": False, **change}, 400)["error"]
    assert server.api(f"/api/services?impu={ALICE}") == before


def test_settings_merge_and_follow_aliases(server):
    server.api("/api/services", {"impu": ALICE, "aliases": ["tel:+123"], "hold": True, "acr": True})
    settings = server.api("/api/services", {"impu": "tel:+1-23", "acr": None, "oir": "default"})
    assert (settings["hold"], settings["acr"], settings["oir"]) == (True, False, "default")
    assert server.api(f"/api/services?impu={ALICE}") == settings


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_reads_the_same(net, tmp_path, encoding):
    (tmp_path / "s.yaml").write_bytes(f"\r\n{ALICE} : \r\n  acr:  true \r\n".encode(encoding))
    with Node("as", tmp_path / "as.log", "-c", ROOT / "conf/ims-a.yaml", "--net", net, "--set",
              f"as.0.services={tmp_path}/s.yaml"):
        assert http(f"127.{net}.1.21", "GET", f"/api/services?impu={ALICE}")[1]["acr"] is True


def test_a_bad_line_of_the_file_is_reported(tmp_path):
    (tmp_path / "s.yaml").write_text(f"{ALICE}:\n  acr: true\n  forward_busy: 1234\n")
    done = run(BIN / "ims-as", "-c", ROOT / "conf/ims-a.yaml", "--check", "--set",
               f"as.0.services={tmp_path}/s.yaml", status=2)
    assert "s.yaml:3" in done.stderr and "forward_busy" in done.stderr


@pytest.mark.parametrize("privacy, expected", [(None, "id"), ("none", "none"), ("header", "id;header")])
def test_oir_by_default_can_be_waived(server, privacy, expected):
    server.api("/api/services", {"impu": ALICE, "oir": "default"})
    sent = server.send("MESSAGE", BOB, ALICE, {"Privacy": privacy}, "hi")
    relayed = server.cscf.expect("MESSAGE")
    assert relayed["Privacy"].replace(" ", "") == expected
    assert ("anonymous" in relayed["From"]) == (expected != "none")
    server.cscf.reply(relayed, 200)
    assert server.cscf.final(sent, 200)["From"] == sent["From"]


def test_an_answer_that_crosses_the_no_reply_cancel_wins(server):
    server.api("/api/services", {"impu": BOB, "forward_no_reply": CAROL, "no_reply_ms": 1})
    sent = server.send("INVITE", BOB, ALICE, body=SDP, case="term")
    invite = server.cscf.expect("INVITE")
    server.cscf.reply(invite, 180)
    server.cscf.reply(server.cscf.expect("CANCEL"), 200)
    server.cscf.reply(invite, 200, body=SDP)
    server.cscf.final(sent, 200)
    server.ask(200, "OPTIONS", f"sip:{server.ip}", ALICE)
    assert not server.cscf.poll("INVITE") and not server.cscf.poll(181)


@pytest.mark.parametrize("before", [4, 5])
def test_a_call_is_forwarded_five_times_at_most(server, before):
    server.api("/api/services", {"impu": BOB, "forward_always": CAROL})
    history = [f"<{BOB};cause=302>;index=1{'.1' * hop}" for hop in range(before)]
    sent = server.send("INVITE", BOB, ALICE, {"History-Info": history}, SDP, case="term")
    if before == 5:
        server.cscf.final(sent, 480)
    else:
        last = server.cscf.expect("INVITE").values("History-Info")[-1]
        assert last == f"<{CAROL};cause=302>;index=1.1.1.1.1;mp=1.1.1.1"


@pytest.mark.parametrize("oip", [False, "override"])
def test_a_users_oip_does_not_follow_a_forwarded_call(server, oip):
    server.api("/api/services", {"impu": BOB, "oip": oip, "forward_busy": CAROL})
    sent = server.send("INVITE", BOB, ALICE, {"Privacy": "id; header"}, SDP, case="term")
    first = server.cscf.expect("INVITE")
    assert "Privacy" not in first
    server.cscf.reply(first, 486)
    second = server.cscf.expect("INVITE")
    assert second["Privacy"].replace(" ", "") == "id;header"
    assert (second["From"], second["P-Asserted-Identity"]) == (sent["From"], f"<{ALICE}>")


def test_publications_have_tags_and_merge(server):
    server.api("/api/services", {"impu": BOB, "watchers": "allow"})
    watch = server.watch()
    server.notified(watch, "closed")
    first = server.publish(note="one")["SIP-ETag"]
    other = server.publish(note="two")["SIP-ETag"]
    merged = tree.fromstring(server.notified(watch, '"two"').body)
    assert [child.get("id") for child in merged] == ["two", "one", None]

    refreshed = server.publish(SIP_If_Match=first)["SIP-ETag"]
    server.publish(412, SIP_If_Match=first)
    server.publish(SIP_If_Match=refreshed, Expires=0)
    server.publish(SIP_If_Match=other, Expires=0)
    server.notified(watch, "closed")


def test_bad_publications_are_refused(server):
    headers = {"Event": "presence", "Content-Type": PIDF}
    server.publish(400)
    server.publish(415, "x", Content_Type="text/plain")
    server.ask(400, "PUBLISH", BOB, BOB, headers, '<!DOCTYPE a [<!ENTITY e "x">]><presence>&e;</presence>')
    server.ask(403, "PUBLISH", BOB, ALICE, headers, "<presence/>", case="term")
    server.ask(403, "SUBSCRIBE", BOB, ALICE, {"Event": "presence.winfo"}, case="term")
    assert server.is_idle()


def test_consent_can_be_given_and_taken_back(server):
    server.publish(note="secret", Expires=1)
    watch = server.watch()
    assert not server.notified(watch, "pending").body
    assert not server.notified(server.watch(expires=0), "terminated").body
    server.api("/api/consent", {"impu": BOB, "watcher": ALICE, "allow": True})
    assert server.notified(watch, "active").body
    assert server.notified(server.watch(expires=0), "terminated").body
    server.api("/api/consent", {"impu": BOB, "watcher": ALICE, "allow": False})
    assert not server.notified(watch, "reason=rejected").body
    server.watch(403)
    server.notified(server.watch(watcher=CAROL, expires=1), "reason=timeout")
    wait_until(server.is_idle)


def test_a_list_is_its_owners_and_reports_a_refusal(server):
    buddies, headers = "sip:buddies@ims-a.net", {"Event": "presence", "Supported": "eventlist"}
    server.api("/api/services", {"impu": buddies, "owner": ALICE, "members": [BOB, CAROL]})
    server.ask(403, "SUBSCRIBE", buddies, BOB, headers)
    server.ask(421, "SUBSCRIBE", buddies, ALICE, {"Event": "presence"})
    sent = server.send("SUBSCRIBE", buddies, ALICE, headers)
    watch = Call(server.cscf, sent, server.cscf.final(sent, 200), server.sip)
    server.cscf.reply(server.cscf.expect("SUBSCRIBE"), 200, {"Expires": 1})
    server.cscf.reply(server.cscf.expect("SUBSCRIBE"), 403)
    server.notified(watch.answer, 'state="terminated" reason="rejected"')
    server.cscf.reply(server.cscf.expect("SUBSCRIBE"), 200, {"Expires": 600})

    server.cscf.final(watch.send("SUBSCRIBE", {"Event": "presence", "Expires": 0}), 200)
    assert server.cscf.expect("SUBSCRIBE")["Expires"] == "0"
    assert server.is_idle()


def test_the_focus_refuses_what_it_cannot_serve(server):
    server.ask(488, "INVITE", FACTORY, ALICE, body=SDP.replace("AVP 0", "AVP 9"))
    server.ask(420, "INVITE", FACTORY, ALICE, {"Require": "precondition"}, SDP)
    server.ask(403, "INVITE", FACTORY, "sip:eve@ims-b.net", body=SDP, case="term")
    assert server.is_idle()
    focus = server.dial(FACTORY, ALICE).target
    server.ask(403, "REFER", focus, BOB, {"Refer-To": f"<{CAROL}>"})
    server.ask(403, "SUBSCRIBE", focus, BOB, {"Event": "conference"})
    bob, _ = server.dial(focus, BOB), server.dial(focus, CAROL)
    server.ask(486, "INVITE", focus, "sip:dave@ims-a.net", body=SDP)
    server.cscf.final(bob.send("REFER", {"Refer-To": f"<{ALICE};method=BYE>"}), 403)


def test_each_table_has_its_limit(server):
    server.dial(FACTORY, ALICE), server.dial(FACTORY, BOB)
    server.ask(486, "INVITE", FACTORY, CAROL, body=SDP)
    for count, status in (256, 200), (257, 400):
        server.api("/api/services", {"impu": BOB, "allow": [f"tel:+{n}" for n in range(count)]}, status)

    server.publish(413, "x" * 8192)
    tags = [server.publish(note=f"n{n}")["SIP-ETag"] for n in range(9)]
    server.publish(412, SIP_If_Match=tags[0])
    server.publish(SIP_If_Match=tags[1])
    for user, status in (ALICE, 200), (CAROL, 503):
        server.ask(status, "PUBLISH", user, user, {"Event": "presence", "Content-Type": PIDF}, "<presence/>")
    for status in [200] * 9 + [503]:
        server.watch(status)


def test_a_dialog_and_the_msrp_port_have_limits(net, tmp_path):
    with Peer(f"127.{net}.1.13", 5060, answers={"NOTIFY": 200}) as cscf, \
            Node("as", tmp_path / "as.log", "-c", ROOT / "conf/ims-a.yaml", "--net", net,
                 "--set=limits.connections=1") as node:
        server = Server(net, node, cscf)
        call = server.dial(FACTORY, ALICE)
        for number, status in enumerate([200] * 32 + [503]):
            cscf.final(call.send("SUBSCRIBE", {"Event": f"conference;id={number}"}), status)
        msrp = (server.ip, 2855), PATIENCE
        with socket.create_connection(*msrp) as first, socket.create_connection(*msrp) as second:
            assert second.recv(1) == b""
            first.setblocking(False)
            with pytest.raises(BlockingIOError):
                first.recv(1)


def test_refer_reports_a_refusal_and_can_remove(server):
    host = server.dial(FACTORY, ALICE)
    server.cscf.final(host.send("REFER", {"Refer-To": f"<{BOB}?Replaces=a%3Bto-tag%3Db&Subject=x>"}), 200)
    invite = server.cscf.expect("INVITE")
    assert (invite.uri, invite["Replaces"], invite["Subject"]) == (BOB, "a;to-tag=b", None)
    server.cscf.reply(invite, 486)
    assert "terminated" in server.notified(host.answer, "SIP/2.0 486")["Subscription-State"]

    carol = server.dial(host.target, CAROL)
    server.cscf.final(host.send("REFER", {"Refer-To": f"<{CAROL};method=BYE>"}), 200)
    assert server.cscf.expect("BYE")["Call-ID"] == carol.answer["Call-ID"]
    server.cscf.final(host.send("BYE"), 200)
    assert server.is_idle()


def test_an_invitation_answered_after_the_end_is_hung_up(server):
    host = server.dial(FACTORY, ALICE)
    server.ask(200, "REFER", host.target, ALICE, {"Refer-To": f"<{BOB}>", "Refer-Sub": "false"})
    invite = server.cscf.expect("INVITE")
    server.cscf.reply(invite, 180)
    server.cscf.final(host.send("BYE"), 200)
    server.cscf.expect("CANCEL")
    server.cscf.reply(invite, 200, body=SDP)
    server.cscf.expect("ACK")
    server.cscf.expect("BYE")
    assert server.is_idle()


@pytest.mark.filterwarnings("ignore:.*audioop")
def test_the_mixer_adds_across_both_laws(server):
    """Each sends a constant, so what each hears is the sum of the other two. Python does the G.711."""
    audioop = pytest.importorskip("audioop")
    laws = {0: (audioop.lin2ulaw, audioop.ulaw2lin), 8: (audioop.lin2alaw, audioop.alaw2lin)}
    members, uri = [], FACTORY
    for user, law, level in (ALICE, 0, 1000), (BOB, 8, 3000), (CAROL, 0, -9000):
        rtp = socket.socket(type=socket.SOCK_DGRAM)
        rtp.bind((server.cscf.ip, 0))
        rtp.settimeout(PATIENCE)
        call = server.dial(uri, user, f"v=0\r\nc=IN IP4 {server.cscf.ip}\r\nm=video 2 RTP/AVP 31\r\n"
                                      f"m=audio {rtp.getsockname()[1]} RTP/AVP 9 {law}\r\n")
        port = re.search(rf"m=video 0 .*m=audio (\d+) RTP/AVP {law}\r", call.answer.text, re.DOTALL)[1]
        rtp.connect((server.ip, int(port)))
        members.append((rtp, law, level))
        uri = call.target

    def all_hear_the_others():
        heard = []
        for rtp, law, level in members * 2:
            rtp.send(struct.pack("!BB10x", 0x80, law) + laws[law][0](struct.pack("h", level) * 160, 2))
        for rtp, law, level in members * 4:
            sample = struct.unpack_from("h", laws[law][1](rtp.recv(200)[12:], 2))[0]
            heard += [level] * (sample == pytest.approx(-5000 - level, abs=400))
        return len(set(heard)) == 3

    wait_until(all_hear_the_others)
    for rtp, _, _ in members:
        rtp.close()


class Member:
    """A member of a group chat, with MSRP written out by hand."""

    def __init__(self, server, uri, user):
        self.path = f"msrp://{server.cscf.ip}:9/{token()};tcp"
        sdp = f"v=0\r\nm=message 9 TCP/MSRP *\r\na=accept-types:*\r\na=path:{self.path}\r\n"
        self.call = server.dial(uri, user, sdp)
        self.focus = re.search(r"a=path:(\S+)", self.call.answer.text)[1]
        self.socket = socket.create_connection((server.ip, 2855), PATIENCE)
        self.stream = self.socket.makefile("rb")
        self.socket.sendall(f"MSRP open SEND\r\n{self._paths()}Message-ID: open\r\n-------open$\r\n".encode())
        assert self.stream.readline().startswith(b"MSRP open 200")
        assert [self.stream.readline() for _ in range(3)][-1] == b"-------open$\r\n"

    def _paths(self):
        return f"To-Path: {self.focus}\r\nFrom-Path: {self.path}\r\n"

    def send(self, pieces, kind="text/plain"):
        """One chunk, however long."""
        self.socket.sendall(f"MSRP long SEND\r\n{self._paths()}Message-ID: {token()}\r\n"
                            f"Failure-Report: no\r\nByte-Range: 1-*/*\r\n"
                            f"Content-Type: {kind}\r\n\r\n".encode())
        for piece in pieces:
            self.socket.sendall(piece)
        self.socket.sendall(b"\r\n-------long$\r\n")

    def receive(self):
        """Yields the lines of one message, less the line end that closes each chunk."""
        while True:
            name = self.stream.readline().split()[1]
            while self.stream.readline() != b"\r\n":
                pass
            lines = []
            while not (line := self.stream.readline()).startswith(b"-------" + name):
                lines.append(line)
            yield b"".join(lines)[:-2]
            self.socket.sendall(b"MSRP %s 200 OK\r\n%s-------%s$\r\n" % (name, self._paths().encode(), name))
            if line.endswith(b"$\r\n"):
                return


def test_the_switch_drops_a_message_in_another_name(server):
    alice = Member(server, FACTORY, ALICE)
    bob = Member(server, uri_of(alice.call.answer["Contact"]), BOB)
    for sender in CAROL, ALICE:
        alice.send([f"From: <{sender}>\r\nTo: <{BOB}>\r\n\r\nContent-Type: a/b\r\n\r\nhi".encode()],
                   "message/cpim")
    assert ALICE.encode() in b"".join(bob.receive())


@pytest.mark.slow
def test_the_switch_streams_100_mb_to_a_slow_reader(server):
    alice = Member(server, FACTORY, ALICE)
    bob = Member(server, alice.call.target, BOB)
    pieces = [b"%07d" % number * 10_000 for number in range(10)] * 143
    before = server.peak_kb()
    sender = threading.Thread(target=alice.send, args=[pieces])
    sender.start()
    sender.join(1)
    assert sender.is_alive(), "the sender is held back while nothing is read"
    sent, received = hashlib.sha1(), hashlib.sha1()
    for piece in bob.receive():
        received.update(piece)
    for piece in pieces:
        sent.update(piece)
    sender.join()
    assert received.digest() == sent.digest()
    assert server.peak_kb() - before < 4000 or b"__asan" in (BIN / "ims-as").read_bytes()
