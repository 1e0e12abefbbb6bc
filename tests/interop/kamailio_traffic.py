"""Captures SIPp traffic through a Kamailio IMS lab: `unshare -n -m kamailio_traffic.py LAB_SH OUT.pcapng`.

Two users with a tel alias register, exchange a MESSAGE and make a call, always with P-Access-Network-Info.
"""
import pathlib
import socket
import subprocess
import sys
import tempfile
import time

ACCESS = "P-Access-Network-Info: 3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=0010100010000001"
CONTACT = "Contact: <sip:user_2_pub@[local_ip]:[local_port]>"
CALLEE = "sip:user_2_pub@ims-b.net"
SDP = ("v=0\no=- 1 1 IN IP4 [local_ip]\ns=-\nc=IN IP4 [local_ip]\nt=0 0\n"
       "m=audio [media_port] RTP/AVP 0\n")


def send(lines, body=""):
    kind = ["Content-Type: " + ("application/sdp" if body == SDP else "text/plain")] if body else []
    return "\n".join(["<send><![CDATA[", *lines, ACCESS, *kind, "Content-Length: [len]", "", body,
                      "]]></send>"])


def request(method, uri, cseq, to, *more, body=""):
    return send([f"{method} {uri} SIP/2.0", "Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]",
                 "Max-Forwards: 70", "From: <sip:user_2_pub@[domain]>;tag=[pid]", f"To: {to}",
                 "Call-ID: [call_id]", f"CSeq: {cseq} {method}", *more], body)


def response(status, *more, tag=";tag=[pid]", body=""):
    return send([f"SIP/2.0 {status}", "[last_Via:]", "[last_From:]", "[last_To:]" + tag, "[last_Call-ID:]",
                 "[last_CSeq:]", *more], body)


def answered(status, attributes="", action=""):
    return f'<recv response="100" optional="true"/><recv response="{status}" {attributes}>{action}</recv>'


def register(cseq, credentials):
    return request("REGISTER", "sip:[domain]", cseq, "<sip:user_2_pub@[domain]>", CONTACT + ";expires=3600",
                   "Expires: 3600", "Supported: path", credentials)


def registration(domain):
    note_route = ('<action><ereg regexp="&lt;.*" search_in="hdr" header="Service-Route:" assign_to="route"/>'
                  '<log message="[$route]"/></action>')
    return [register(1, f'Authorization: Digest username="user_2_priv@{domain}", realm="{domain}", '
                        f'uri="sip:{domain}", nonce="", response="", algorithm=MD5'),
            answered(401, 'auth="true"'),
            register(2, f"[authentication username=user_2_priv@{domain} password=ims-secret]"),
            answered(200, action=note_route)]


def flows(service_route):
    """The caller's and the callee's steps of each."""
    route = f"Route: <sip:[remote_ip]:[remote_port];lr>, {service_route}"
    to, in_dialog = f"<{CALLEE}>", f"<{CALLEE}>[peer_tag_param]"
    yield ([request("MESSAGE", CALLEE, 1, to, route, body="hello"), answered(200)],
           ['<recv request="MESSAGE"/>', response("200 OK")])
    yield ([request("INVITE", CALLEE, 1, to, route, CONTACT, body=SDP), answered(180),
            answered(200, 'rrs="true"'), request("ACK", "[next_url]", 1, in_dialog, "[routes]"),
            '<pause milliseconds="100"/>', request("BYE", "[next_url]", 2, in_dialog, "[routes]"),
            answered(200)],
           ['<recv request="INVITE"/>', response("100 Trying", tag=""),
            response("180 Ringing", "[last_Record-Route:]", CONTACT), '<pause milliseconds="100"/>',
            response("200 OK", "[last_Record-Route:]", CONTACT, body=SDP), '<recv request="ACK"/>',
            '<recv request="BYE"/>', response("200 OK", tag="")])


def sipp(folder, network, steps):
    prefix, domain = f"127.10.{' ab'.index(network)}", f"ims-{network}.net"
    scenario = folder / f"{network}.xml"
    scenario.write_text("\n".join(['<?xml version="1.0"?>', '<scenario name="ue">', *steps, "</scenario>\n"]))
    return subprocess.Popen(["sipp", "-sf", scenario, "-i", f"{prefix}.202", "-p", "5070", "-m", "1",
                             "-nostdin", "-timeout", "15s", "-timeout_error", "-key", "domain", domain,
                             "-auth_uri", domain, "-trace_logs", "-log_file", folder / f"{network}.log",
                             f"{prefix}.11:5060"],
                            cwd=folder, stdout=subprocess.DEVNULL)


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def play(folder):
    for network in "ab":
        assert sipp(folder, network, registration(f"ims-{network}.net")).wait() == 0
    for calling, called in flows((folder / "a.log").read_text().strip()):
        callee = sipp(folder, "b", called)
        wait_until(lambda: "CA020A7F:13CE" in pathlib.Path("/proc/net/udp").read_text())
        assert (sipp(folder, "a", calling).wait(), callee.wait()) == (0, 0)


def holds_marker(capture, marker):
    """Once a datagram is in the file, the capture is running and holds all that came before."""
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.sendto(marker, ("127.10.0.1", 9))
    return capture.exists() and marker in capture.read_bytes()


def main(lab, capture):
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    tshark = subprocess.Popen(["tshark", "-q", "-i", "lo", "-w", capture])
    try:
        wait_until(lambda: holds_marker(capture, b"capture begins"))
        subprocess.run(["bash", lab, "up"], check=True)
        with tempfile.TemporaryDirectory() as folder:
            play(pathlib.Path(folder))
        wait_until(lambda: holds_marker(capture, b"capture ends"))
    finally:
        tshark.terminate()
        tshark.wait()
        subprocess.run(["bash", lab, "down"], check=True)


if __name__ == "__main__":
    main(sys.argv[1], pathlib.Path(sys.argv[2]))
