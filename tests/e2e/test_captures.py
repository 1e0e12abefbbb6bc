"""`imslab show` on captures from anywhere: files built here, and other people's against tshark."""

import json
import random
from xml.etree import ElementTree

import pytest

from support import imslab, need, packets as p, run

A, B, A6, B6 = "192.0.2.1", "192.0.2.2", "2001:db8::1", "2001:db8::2"
MACS = bytes(12)


@pytest.fixture
def show(tmp_path):
    def shown(content, *options):
        path = tmp_path / "capture"
        path.write_bytes(content)
        return json.loads(imslab("show", path, "--json", "--full", *options).stdout)
    return shown


def numbers(shown):
    return [int(message["cseq"].split()[0]) for message in shown["messages"]]


def segment(data, sequence, **fields):
    return p.ip(A, B, p.TCP, p.tcp(data, sequence, **fields))


@pytest.mark.parametrize("link, header", [
    (p.ETHERNET, MACS + b"\x08\0"),
    (p.ETHERNET, MACS + b"\x88\xa8\0\x05\x81\0\0\x07\x08\0"),
    (p.RAW, b""),
    (p.NULL, b"\x02\0\0\0"),
    (p.LOOP, b"\0\0\0\x02"),
    (p.COOKED, bytes(14) + b"\x08\0"),
    (p.COOKED_V2, b"\x08\0" + bytes(18)),
])
def test_link_types_in_both_formats_and_byte_orders(show, link, header):
    frame = header + p.ip(A, B, p.UDP, p.udp(p.sip(7), 1234, 9999)) + b"\0\0trailer"
    for order in "<>":
        for content in p.pcap([frame], link, order), p.pcapng([(0, frame, None)], [link], order):
            [message] = show(content)["messages"]
            assert message["text"] == p.sip(7).decode().replace("\r", "").rstrip() + "\n"
            assert [message[key] for key in ("protocol", "from", "to", "call_id", "cseq", "status")] == [
                "sip", f"{A}:1234", f"{B}:9999", "call", "7 MESSAGE", 0]


def test_a_merged_file_with_two_link_types_keeps_its_comments(show):
    frames = [(0, p.datagram(p.sip(1)), None),
              (1, MACS + b"\x08\0" + p.datagram(p.sip(2)), "rules: a.b, !c.d")]
    shown = show(p.pcapng(frames, [p.RAW, p.ETHERNET]))
    assert [message["rules"] for message in shown["messages"]] == [[], ["a.b", "!c.d"]]


@pytest.mark.parametrize("source, destination", [(A, B), (A6, B6)])
def test_fragments_in_any_order(show, source, destination):
    one, two = (p.fragments(source, destination, p.UDP, p.udp(p.sip(n, body=b"x" * 900)), 256, n)
                for n in (1, 2))
    mixed = one + two
    random.Random(1).shuffle(mixed)
    shown = show(p.pcap(mixed))
    assert sorted(numbers(shown)) == [1, 2] and not shown["warnings"]
    shown = show(p.pcap(one[1:] + two))
    assert numbers(shown) == [2] and "lack a fragment" in shown["warnings"][0]


@pytest.mark.parametrize("seed", range(8))
def test_tcp_cut_anywhere_reordered_and_repeated(show, seed):
    rng = random.Random(seed)
    stream = b"".join(b"\r\n" * rng.randrange(3) + p.sip(n, body=b"y" * rng.randrange(400))
                      for n in range(20))
    cuts = [0, *sorted(rng.sample(range(1, len(stream)), rng.choice([5, 60, 900]))), len(stream)]
    start = 2**32 - 2000
    frames = []
    for a, b in zip(cuts, cuts[1:]):
        overlap = min(a, rng.randrange(3))
        frames += [segment(stream[a - overlap:b], start + a - overlap)] * rng.choice([1, 1, 2])
    for at in rng.sample(range(len(frames) - 1), len(frames) // 3):
        frames[at:at + 2] = frames[at + 1], frames[at]
    shown = show(p.pcap([segment(b"", start - 1, flags=p.SYN), *frames]))
    assert sorted(numbers(shown)) == list(range(20))
    assert not shown["warnings"] and not any(message["repeats"] for message in shown["messages"])


@pytest.mark.parametrize("start", ["NOTIFY sip:a@b SIP/2.0", "SIP/2.0 200 OK"])
@pytest.mark.parametrize("tail", [b"</reginfo>", b"hello", b"Via: SIP/2.0/TCP h\r\nl: 4\r\n\r\nv=0\n"])
def test_tcp_joined_in_the_middle_of_a_message(show, start, tail):
    shown = show(p.pcap([segment(tail + p.sip(2, start) + p.sip(3), 5000)]))
    assert numbers(shown) == [2, 3]
    assert shown["messages"][0]["text"].startswith(start)


def test_tcp_carries_on_after_a_gap_and_says_so(show):
    size = len(p.sip(1))
    shown = show(p.pcap([segment(p.sip(1), 0), segment(p.sip(3), 2 * size), p.datagram(p.sip(4))]))
    assert numbers(shown) == [1, 3, 4] and "missing from TCP" in shown["warnings"][0]


def test_a_new_connection_on_the_same_ports(show):
    frames = [segment(b"", 99, flags=p.SYN), segment(p.sip(1), 100),
              segment(b"", 49, flags=p.SYN), segment(p.sip(2), 50)]
    assert numbers(show(p.pcap(frames))) == [1, 2]


def test_diameter_over_tcp_and_sctp(show):
    uar, lir, sar = (p.diameter(code, code, p.avp(263, b"session")) for code in (300, 302, 301))
    stream = uar[9:] + lir + sar
    shown = show(p.pcap([segment(stream[:70], 0), segment(stream[70:], 70)]))
    assert [message["method"] for message in shown["messages"]] == ["LIR", "SAR"]
    chunks = [p.sctp(p.sctp_data(uar, 1), p.sctp_data(lir[:21], 2, flags=2)),
              p.sctp(p.sctp_data(lir[21:], 3, flags=1))]
    shown = show(p.pcap([p.ip(A, B, p.SCTP, chunk) for chunk in chunks]))
    assert [(m["method"], m["transport"], m["interface"]) for m in shown["messages"]] == [
        ("UAR", "sctp", "Cx"), ("LIR", "sctp", "Cx")]


def test_msrp_in_small_segments(show):
    stream = b"MSRP a1b2 SEND\r\nContent-Type: text/plain\r\n\r\n-------zzzz$\r\n\r\n-------a1b2+\r\n" \
             b"MSRP c3d4 200 OK\r\nTo-Path: x\r\n-------c3d4$\r\n"
    shown = show(p.pcap([segment(stream[at:at + 7], at) for at in range(0, len(stream), 7)]))
    assert [(m["protocol"], m["summary"]) for m in shown["messages"]] == [
        ("msrp", "MSRP SEND"), ("msrp", "MSRP 200 OK")]


def test_tunnel_copies_and_retransmissions_are_folded(show):
    inner = p.datagram(p.sip(1))
    tunnelled = [
        p.ip("10.0.0.1", "10.0.0.2", p.UDP, p.gtp(inner)),
        p.ip("10.0.0.2", "10.0.0.3", p.UDP, p.gtp(inner, extension=True)),
        p.ip(A6, B6, 4, inner),
        p.ip("10.0.0.4", "10.0.0.5", p.ESP, p.esp_null(4, inner, integrity=16)),
        p.ip("10.0.0.6", "10.0.0.7", p.UDP, p.udp(p.esp_null(4, inner), 4500, 4500)),
        p.ip(A, B, p.ESP, p.esp_null(p.UDP, p.udp(p.sip(1)))),
    ]
    for frame in tunnelled:
        assert [message["from"] for message in show(p.pcap([frame]))["messages"]] == [f"{A}:5060"]
    assert [message["repeats"] for message in show(p.pcap(tunnelled * 2))["messages"]] == [1]
    assert numbers(show(p.pcap([inner, inner], interval=100 * 10**6))) == [1, 1]


def test_what_cannot_be_read_is_said(show):
    frames = [p.ip(A, B, p.ESP, random.Random(1).randbytes(200)),
              segment(b"\x16\x03\x01\0\x20\x01" + bytes(31), 0)]
    warnings = " ".join(show(p.pcap(frames))["warnings"])
    assert "ESP packets are encrypted" in warnings and "TLS" in warnings
    assert "link type" in show(p.pcap([bytes(50)], link=105))["warnings"][0]


@pytest.mark.parametrize("wrap", [p.datagram, lambda message: segment(message, 0)])
def test_a_short_snapshot_length(show, wrap):
    shown = show(p.pcap([wrap(p.sip(1, body=bytes(500)))], snap=300))
    assert shown["messages"][0]["truncated"] and "snapshot length" in shown["warnings"][0]


def test_a_truncated_file_gives_what_it_has(tmp_path):
    frames = [p.datagram(p.sip(n)) for n in (1, 2, 3)]
    for content in p.pcap(frames), p.pcapng([(0, frame, None) for frame in frames]):
        (tmp_path / "cut").write_bytes(content[:-30])
        result = imslab("show", tmp_path / "cut", "--json")
        assert numbers(json.loads(result.stdout)) == [1, 2]
        assert "truncated or damaged after frame 2" in result.stderr


@pytest.mark.parametrize("content, options, cause", [
    (None, [], "No such file"),
    (b"", [], "empty"),
    (b"INVITE sip:a SIP/2.0\r\n" * 9, [], "not a pcap"),
    (b"\x1f\x8b\x08\0", [], "compressed"),
    (p.pcap([]), ["--map", "nonsense"], "ADDRESS[:PORT]=ROLE"),
    (p.pcap([]), ["--map", "host=scscf"], "not an IP address"),
    (p.pcap([]), ["--map", "10.0.0.1=cscf"], "not a role"),
    (p.pcap([]), ["--on", "Gq"], "the interfaces are"),
    (p.pcap([]), ["--frames", "9-3"], "range of frame numbers"),
])
def test_bad_input_names_its_cause(tmp_path, content, options, cause):
    if content is not None:
        (tmp_path / "file").write_bytes(content)
    assert cause in imslab("show", tmp_path / "file", *options, status=2).stderr


def test_map_overrides_inference_and_the_file(show):
    content = p.pcapng([(0, p.datagram(p.sip()), f"map: {A}:5060=pcscf@a,edge\nmap: {B}=icscf@a")])
    assert [(m["sender"], m["interface"]) for m in show(content)["messages"]] == [("edge", "Mw")]
    [message] = show(content, "--map", f"{A}=S-CSCF@B")["messages"]
    assert (message["sender"], message["receiver"], message["interface"]) == ("S-CSCF B", "I-CSCF A", "NNI")


def test_the_terminal_gets_no_control_character_and_no_secret(tmp_path):
    hostile = "\x1b]0;x\x07\x1b[2J\x9b\u202e\udcff"
    message = p.sip(1, f"SIP/2.0 401 {hostile}",
                    [f"Subject: {hostile}", 'WWW-Authenticate: Digest ck="c0ffee"'])
    (tmp_path / "f").write_bytes(p.pcapng([(0, p.datagram(message), "rules: \x1b[1m\nwhy: \x1b[2J")]))
    output = imslab("show", tmp_path / "f", "--full", "--rules").stdout
    assert output.replace("\n", "").isprintable() and "Subject: ?]0;x" in output and "c0ffee" not in output
    assert "c0ffee" in imslab("show", tmp_path / "f", "--full", "--secrets").stdout


def tshark_messages(path):
    """The distinct SIP and Cx messages, by the innermost addresses and ports."""
    output = run(need("tshark"), "-r", path, "-o", "esp.enable_null_encryption_decode_heuristic:TRUE", "-n",
                 "-Y", "sip || diameter.applicationId == 16777216", "-T", "pdml").stdout
    found = set()
    for packet in ElementTree.fromstring(output):
        ends = {}
        for layer in packet:
            fields = {field.get("name"): field.get("show") for field in layer.iter("field")}
            name = layer.get("name")
            if name in ("ip", "ipv6"):
                form = "[{}]" if name == "ipv6" else "{}"
                ends = {end: form.format(fields[f"{name}.{end}"]) for end in ("src", "dst")}
            elif name in ("udp", "tcp", "sctp"):
                sockets = tuple(f"{ends[end]}:{fields[f'{name}.{end}port']}" for end in ("src", "dst"))
            elif name == "sip":
                status = int(fields.get("sip.Status-Code", 0))
                found.add((*sockets, fields["sip.Call-ID"], fields["sip.CSeq"], status))
            elif name == "diameter" and fields["diameter.applicationId"] == "16777216":
                result = fields.get("diameter.Result-Code") or fields.get("diameter.Experimental-Result-Code")
                found.add((*sockets, fields["diameter.Session-Id"], "", int(result or 0)))
    return found


SAMPLES = ["ip-in-ip-tcp.pcap", "ipv6-fragments.pcap", "volte-call-ipsec.pcapng", "volte-call-plain.pcapng",
           "volte-register-ipsec.pcapng"]


@pytest.mark.parametrize("name", SAMPLES)
def test_the_same_messages_as_tshark(show, shared, name):
    messages = show((shared / "samples" / name).read_bytes())["messages"]
    ours = {(m["from"], m["to"], m["call_id"], m["cseq"], m["status"])
            for m in messages if m["protocol"] == "sip" or m["interface"] == "Cx"}
    assert ours and ours == tshark_messages(shared / "samples" / name)


@pytest.mark.parametrize("name", SAMPLES[2:])
def test_roles_of_nodes_that_share_an_address(show, shared, name):
    by_port = {"5060": "P-CSCF A", "5100": "P-CSCF A", "6100": "P-CSCF A", "6101": "P-CSCF A",
               "4060": "I-CSCF A", "6060": "S-CSCF A", "3868": "HSS A"}
    for message in show((shared / "samples" / name).read_bytes())["messages"]:
        for address, actor in (message["from"], message["sender"]), (message["to"], message["receiver"]):
            host, port = address.split(":")
            if host.startswith("192.168."):
                assert message["interface"] == "Gm"
            elif host == "10.4.128.21" and port in by_port:
                assert actor == by_port[port]
            elif message["interface"] == "Cx":
                assert actor == ("I-CSCF A" if message["method"][:2] in ("UA", "LI") else "S-CSCF A")


@pytest.mark.parametrize("case", ["TD_IMS_0005", "TD_IMS_CALL_0024", "TD_IMS_SS_0004", "UC_12"])
def test_roles_are_inferred_without_notes_or_the_labs_addresses(show, tmp_path, case):
    def roles(shown):
        nodes = {node["name"]: (node["role"], node["network"]) for node in shown["nodes"]}
        return [(nodes[m["sender"]], nodes[m["receiver"]], m["interface"])
                for m in shown["messages"] if m["protocol"] != "dns"]

    imslab("run", case, "--net", "auto", "--out", tmp_path)
    capture = tmp_path / f"{case}.pcapng"
    moved = [frame[:12] + b"\xc6" + frame[13:16] + b"\xc6" + frame[17:].replace(b"127.", b"198.")
             for frame in p.frames_of(capture)]
    declared, inferred = show(capture.read_bytes()), show(p.pcap(moved))
    assert not any(node["inferred"] for node in declared["nodes"])
    assert all(node["inferred"] for node in inferred["nodes"])
    assert roles(inferred) == roles(declared) and len(inferred["nodes"]) == len(declared["nodes"])
