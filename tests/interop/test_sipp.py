"""SIPp, run with the commands of docs/phones.md."""
import contextlib
import shlex
import subprocess

from support import PATIENCE, ROOT, need, run, wait_until
from support.manual import block


def commands(lab, containing):
    need("sipp")
    lines = block("phones.md", lab.net, containing).replace("\\\n", "").splitlines()
    quiet = ["-nostdin", "-timeout", str(PATIENCE), "-timeout_error"]
    return [[*words, *quiet, "-ci", words[words.index("-i") + 1]] for words in map(shlex.split, lines)]


@contextlib.contextmanager
def listening(command):
    """SIPp in the background, which must have succeeded by the end."""
    address = f"{command[command.index('-i') + 1]}:{command[command.index('-p') + 1]}"
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        try:
            wait_until(lambda: run(need("ss"), "-Hlun", "src", address).stdout)
            yield
            assert process.wait(PATIENCE) == 0, process.stderr.read()
        finally:
            process.kill()


def test_it_registers_by_digest_and_by_aka_and_calls(lab):
    for _ in range(2):  # a script is run again and again
        for command in commands(lab, "register.xml"):
            run(*command, cwd=ROOT)
    with listening(*commands(lab, "callee.xml")):
        run(*commands(lab, "caller.xml")[0], cwd=ROOT)

    challenges = lab.tshark("sip.Status-Code == 401 && udp.dstport == 5070", "ip.dst", "sip.auth.algorithm")
    assert {tuple(row) for row in challenges} == {(lab.ip(201, "a"), "MD5"), (lab.ip(201, "b"), "AKAv1-MD5")}


def test_it_serves_as_the_users_own_application_server(start_lab):
    lab = start_lab("--without-as")
    alice, bob = lab.phone("user_1", "a"), lab.phone("userSS_1", "b")
    with listening(*commands(lab, "own-as.xml")):
        caller, callee = alice.call(bob)
    assert callee.invite["Subject"] == "seen by SIPp"
    assert callee.invite.body == caller.invite.body and caller.answer.body == callee.answer.body
    caller.hang_up(callee)
