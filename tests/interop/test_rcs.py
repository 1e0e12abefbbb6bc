"""RCS and forwarding against other people's software: tshark, SIPp and baresip."""
import contextlib
import json
import re
import subprocess

import pytest

from support import BIN, PATIENCE, http, imslab, need, run, wait_until

FILE_CASE = """
id: LARGE_FILE
summary: A file crosses between the networks
parties: {sender: userFT@a, receiver: userFT@b}
steps:
  - {send: INVITE, by: sender, to: receiver, media: file, file-size: %d}
  - {expect: INVITE, at: receiver}
  - {flow: answer, from: sender, to: receiver}
  - {transfer: [sender, receiver]}
  - {flow: hang-up, from: sender, to: receiver}
checks:
  - {id: sequence, sequence: [sender -> receiver MSRP-SEND with Content-Type, sender -> a -> b BYE]}
"""


def test_tshark_decodes_our_msrp(net, tmp_path):
    tshark = need("tshark")
    imslab("run", "TD_IMS_CHAT_0007", "TD_IMS_SHARE_0005", "--net", net, "--out", tmp_path)
    captures = sorted(tmp_path.rglob("*.pcapng"))
    assert len(captures) == 2
    for capture in captures:
        fields = ["-emsrp.transaction.id", "-emsrp.method", "-emsrp.status.code", "-e_ws.malformed"]
        rows = [line.split("\t") for line in run(tshark, "-n", "-r", capture, "-Y", "msrp || _ws.malformed",
                                                 "-Tfields", "-Eoccurrence=f", *fields).stdout.splitlines()]
        assert not [row for row in rows if row[3]]
        sends = {row[0] for row in rows if row[1] == "SEND"}
        assert len(sends) >= 4 and sends == {row[0] for row in rows if row[2] == "200"}


@pytest.mark.slow
def test_100_mb_cross_with_no_process_growing(net, tmp_path):
    """The step `transfer` compares size and hash. The process watched has both phones and the collector."""
    def peak_kb(size):
        (tmp_path / "LARGE_FILE.yaml").write_text(FILE_CASE % size)
        process = subprocess.Popen([BIN / "imslab", "run", tmp_path / "LARGE_FILE.yaml", f"--net={net}"])
        peaks = []

        def has_ended():
            with open(f"/proc/{process.pid}/status") as status:
                peaks.extend(re.findall(r"VmHWM:\s*(\d+)", status.read()))
            return process.poll() is not None

        wait_until(has_ended, timeout=120)
        assert process.returncode == 0
        return int(peaks[-1])

    growth = peak_kb(100_000_000) - peak_kb(1000)
    print(f"growth: {growth} kB")
    assert growth < 6000 or b"__asan" in (BIN / "imslab").read_bytes()


def sipp_request(method, cseq, headers="", reserved=None):
    uri, to = "[$contact]", "[last_To:]" + "\n[routes]" * (cseq not in (2, 3))
    if method in ("REGISTER", "INVITE"):
        uri = "sip:ims-a.net" if method == "REGISTER" else "sip:userSS_1_pub@ims-b.net"
        to = f"To: <{'sip:user_1_pub@ims-a.net' if method == 'REGISTER' else uri}>"
    sdp = "" if reserved is None else (
        "v=0\no=- 1 1 IN IP4 [local_ip]\ns=-\nc=IN IP4 [local_ip]\nt=0 0\nm=audio [media_port] RTP/AVP 0\n"
        f"a=curr:qos local {reserved}\na=curr:qos remote none\na=des:qos mandatory local sendrecv\n")
    return f"""<send><![CDATA[
{method} {uri} SIP/2.0
Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
Max-Forwards: 70
From: <sip:user_1_pub@ims-a.net>;tag=1
{to}
Call-ID: [call_id]
CSeq: {cseq} {method}
Contact: <sip:user_1@[local_ip]:[local_port]>
{headers}{'Content-Type: application/sdp' + chr(10) if sdp else ''}Content-Length: [len]

{sdp}]]></send>"""


def sipp_caller(omit):
    """It reserves its resources in the PRACK of each 183. `omit` is the CSeq of a PRACK to leave out.

    SIPp keeps one route set, so it takes the second dialog's, and lets the P-CSCF supply the first one's.
    """
    steps = [sipp_request("INVITE", 1, "Supported: 100rel, precondition\n", "none"),
             '<recv response="100" optional="true"/>']
    for cseq, status in enumerate([183, 180, 183, 180], start=2):
        steps += ['<recv response="181"/>'] * (cseq == 4)
        steps.append(f'<recv response="{status}" rrs="{str(cseq == 4).lower()}"><action>'
                     '<ereg regexp="[0-9]+" search_in="hdr" header="RSeq:" assign_to="rseq"/>'
                     '<ereg regexp="sip:[^>]+" search_in="hdr" header="Contact:" assign_to="contact"/>'
                     '</action></recv>')
        if cseq != omit:
            steps += [sipp_request("PRACK", cseq, "RAck: [$rseq] 1 INVITE\n",
                                   "sendrecv" if status == 183 else None), '<recv response="200"/>']
    return steps + ['<recv response="200"/>', sipp_request("ACK", 1), sipp_request("BYE", 6),
                    '<recv response="200"/>']


@pytest.mark.parametrize("omit, failed", [
    (None, []), pytest.param(5, ["step-14A-prack", "sequence"], marks=pytest.mark.slow)])
def test_sipp_as_the_caller_of_tc_15_8(net, tmp_path, omit, failed):
    def sipp(steps):
        (tmp_path / "caller.xml").write_text(f'<?xml version="1.0"?>\n<scenario>{"".join(steps)}</scenario>')
        run(need("sipp"), f"127.{net}.1.11:5060", "-sf", "caller.xml", "-i", f"127.{net}.1.101", "-p", 5070,
            "-mi", f"127.{net}.1.101", "-ci", f"127.{net}.1.101", "-m", 1, "-r", 1000, "-nostdin",
            "-timeout", PATIENCE, "-timeout_error", cwd=tmp_path)

    def await_prompt(text):
        assert any(text in line for line in runner.stderr), f"imslab never said {text!r}"

    need("sipp")
    command = [BIN / "imslab", "run", "TC_15_8", "--external=caller", f"--net={net}", "--json",
               f"--timeout-ms={PATIENCE * 1000}"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as runner:
        try:
            await_prompt("caller: register")
            sipp([sipp_request("REGISTER", 1, "Expires: 600\n"), '<recv response="200"/>'])
            await_prompt("dial sip:userSS_1_pub@ims-b.net")
            sipp(sipp_caller(omit))
            checks = json.load(runner.stdout)["cases"][0]["checks"]
        finally:
            runner.terminate()
    details = {check["id"]: check["detail"] for check in checks if check["verdict"] != "pass"}
    assert list(details) == failed, "\n".join(details.values())


@contextlib.contextmanager
def baresip(lab, side, account, contacts=""):
    """userPRES of that network. Yields a function that runs one of its commands and returns the output."""
    folder = lab.folder / f"baresip-{side}"
    folder.mkdir()
    (folder / "config").write_text(
        f"sip_listen {lab.ip(200, side)}:5070\nnet_interface {lab.ip(200, side)}\n"
        f"dns_server {lab.ip('dns', side)}:5300\nmodule_path /usr/lib/baresip/modules\n"
        f"http_listen {lab.ip(200, side)}:8000\nmodule_app httpd.so\n"
        "module g711.so\nmodule_tmp account.so\nmodule_app contact.so\nmodule_app presence.so\n")
    (folder / "accounts").write_text(
        f"<sip:userPRES_pub@ims-{side}.net>;auth_user=userPRES_priv@ims-{side}.net;auth_pass=ims-secret;"
        f'outbound="sip:{lab.ip("pcscf", side)}:5060";regint=600{account}\n')
    (folder / "contacts").write_text(contacts + "\n")
    with open(folder / "output", "w") as output, \
            subprocess.Popen(["stdbuf", "-o0", need("baresip"), "-4", "-f", folder], stdin=subprocess.DEVNULL,
                             stdout=output, stderr=output) as process:
        try:
            yield lambda command: http(lab.ip(200, side), "GET", f"/raw/?/{command}", port=8000)[1]
        finally:
            process.kill()
            print((folder / "output").read_text())


def test_baresip_sees_the_presence_of_baresip_in_the_other_network(lab):
    def state():
        return [(each["published"], [watcher["state"] for watcher in each["watchers"]])
                for each in lab.api("as", "b", "/api/presence")["presentities"]]

    presentity, watcher = "sip:userPRES_pub@ims-b.net", "sip:userPRES_pub@ims-a.net"
    with baresip(lab, "b", ";pubint=600") as publisher, \
            baresip(lab, "a", "", f"<{presentity}>;presence=p2p") as subscriber:
        wait_until(lambda: state() == [(True, ["pending"])], "a publication and a watcher")
        publisher("presence_online")
        assert "Unknown" in subscriber("contacts")
        lab.api("as", "b", "/api/consent", {"impu": presentity, "watcher": watcher, "allow": True})
        wait_until(lambda: "Online" in subscriber("contacts"), "the watcher to see it")
        publisher("presence_offline")
        wait_until(lambda: "Offline" in subscriber("contacts"), "the watcher to see the change")
