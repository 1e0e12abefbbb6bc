"""A dead, frozen or restarted HSS, DNS server, AS or peer gives a timely error, and service returns."""
import contextlib
import hashlib
import pathlib
import signal
import socket
import subprocess
import time

import pytest

from support import PATIENCE, ROOT, Node, Phone, wait_until
from support.diameter import MAR, SAR, Link, avps
from support.hss_bench import AKA, DIGEST
from support.subscribers import add_user

# The default of timers.t1_ms alone would make a silent peer cost 32 s.
TIMERS = [f"--set=a:timers.{each}" for each in ("t1_ms=50", "cx_ms=700", "dns_ms=700", "as_ms=700")]
TIMELY_S = 10
FAULTS = pytest.mark.parametrize("fault", ["dead", "frozen"])


def status_of(caller, callee, uri=None, size=1):
    """Of a MESSAGE, which the callee accepts if it arrives."""
    callee.answers["MESSAGE"] = 200
    began, sent = time.monotonic(), caller.request("MESSAGE", uri or callee.impu, body="x" * size)

    def final():
        callee.poll("MESSAGE")
        return caller.poll(lambda message: message.status >= 200 and message.branch == sent.branch)

    status = wait_until(final, "a final response").status
    assert time.monotonic() - began < TIMELY_S
    return status


@contextlib.contextmanager
def away(lab, fault, role, side="a"):
    """A dead node is started again afterwards, and a frozen one thawed."""
    lab.signal(role, side, signal.SIGKILL if fault == "dead" else signal.SIGSTOP)
    yield
    if fault == "dead":
        lab.restart(role, side)
    else:
        lab.signal(role, side, signal.SIGCONT)


@FAULTS
def test_the_hss(start_lab, fault):
    lab = start_lab(*TIMERS, capture=False)
    caller, callee, late = lab.phone("user_1"), lab.phone("user_2"), lab.phone("user_3", register=False)
    with away(lab, fault, "hss"):
        late.register(status=480)
        assert status_of(caller, callee) == 480
    wait_until(lambda: late.register(status=None).status == 200, "a registration")
    assert status_of(caller, late) == 200


@FAULTS
def test_the_dns_server(start_lab, fault):
    lab = start_lab(*TIMERS, capture=False)
    caller, near, far = lab.phone("user_1"), lab.phone("user_5"), lab.phone("user_1", "b")
    number = "tel:+33633348275"
    command = pathlib.Path(f"/proc/{lab.description['dns_pid']}/cmdline").read_text().split("\0")[:-1]
    lab.signal("dns", number=signal.SIGKILL if fault == "dead" else signal.SIGSTOP)
    assert (status_of(caller, near, number), status_of(caller, far)) == (504, 500)
    assert status_of(caller, near) == 200, "the own network needs no DNS"

    with contextlib.ExitStack() as stack:
        if fault == "dead":
            stack.callback(stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL)).kill)
        else:
            lab.signal("dns", number=signal.SIGCONT)
        wait_until(lambda: status_of(caller, near, number) == 200, "ENUM")
        wait_until(lambda: status_of(caller, far) == 200, "the peer's name")


@FAULTS
def test_an_application_server(start_lab, fault):
    lab = start_lab(*TIMERS, capture=False)
    criterion = {"server": "as-1.ims-a.net", "method": "MESSAGE"}
    needing, sparing = (lab.phone(add_user(lab, criteria=[{**criterion, "handling": handling}]))
                        for handling in ("terminate", "continue"))
    callee = lab.phone("user_1")
    assert status_of(needing, callee) == 200
    with away(lab, fault, "as"):
        assert status_of(needing, callee) == 504
        assert status_of(sparing, callee) == 200
    assert status_of(needing, callee) == 200


@FAULTS
@pytest.mark.parametrize("size", [1, 2000], ids=["udp", "tcp"])
def test_a_peer(start_lab, fault, size):
    lab = start_lab(*TIMERS, capture=False)
    caller, callee = lab.phone("user_1"), lab.phone("user_1", "b")
    assert status_of(caller, callee, size=size) == 200
    with away(lab, fault, "icscf", "b"):
        assert status_of(caller, callee, size=size) == (500 if fault == "dead" else 504)
    assert status_of(caller, callee, size=size) == 200


@pytest.fixture
def registrar(net, tmp_path):
    """A real S-CSCF, with the test as its HSS and, at the I-CSCF's address, as a phone."""
    with contextlib.ExitStack() as stack:
        listener = stack.enter_context(socket.create_server((f"127.{net}.1.15", 3868)))
        node = stack.enter_context(Node("scscf", tmp_path / "log", "-c", ROOT / "conf/ims-a.yaml",
                                        f"--net={net}", f"--set=timers.cx_ms={PATIENCE * 1000}", wait=False))
        hss = stack.enter_context(Link.accept(listener, "hss.ims-a.net"))
        node.wait_ready()
        with Phone("user_1", "ims-a.net", f"127.{net}.1.12", (f"127.{net}.1.13", 5060)) as phone:
            yield hss, phone


def send_register(phone, challenge=None):
    request = phone.build_register(challenge, headers={"Path": f"<sip:term@{phone.address};lr>"})
    if challenge:
        request["Authorization"] += ', integrity-protected="ip-assoc-pending"'
    return phone.send(request, phone.pcscf)


def challenge_of(hss, phone):
    secret = hashlib.md5(f"{phone.impi}:{phone.domain}:{phone.password}".encode()).hexdigest()
    sent = send_register(phone)
    hss.answer(hss.expect(MAR), avps(result=2001, items=1, item=avps(
        scheme=DIGEST, digest=avps(realm=phone.domain, algorithm="MD5", ha1=secret))))
    return phone.final(sent, 401)


def test_an_incomplete_or_malformed_vector(registrar):
    hss, phone = registrar
    vector = dict(scheme=AKA, authenticate=bytes(32), authorization=bytes(8), ck=bytes(16), ik=bytes(16))
    changes = [{"authenticate": bytes(5)}, {"authorization": None}, {"authorization": bytes(99)},
               {"ck": b"x"}, {"scheme": None}, {"scheme": DIGEST},
               {"scheme": DIGEST, "digest": avps(realm="r", ha1="zz")}]
    for item in [None, b"junk", *(avps(**vector | change) for change in changes)]:
        sent = send_register(phone)
        hss.answer(hss.expect(MAR), avps(result=2001, items=1, item=item))
        assert phone.final(sent).status in (500, 504), item
    challenge_of(hss, phone)


def test_missing_or_malformed_user_data(registrar):
    hss, phone = registrar
    sound = (f"<IMSSubscription><PrivateID>{phone.impi}</PrivateID><ServiceProfile><PublicIdentity><Identity>"
             f"{phone.impu}</Identity></PublicIdentity></ServiceProfile></IMSSubscription>")
    for data, status in (None, 500), (sound[:-9], 500), (b"\0\xff", 500), (sound, 200):
        sent = send_register(phone, challenge_of(hss, phone))
        hss.answer(hss.expect(SAR), avps(result=2001, user_data=data))
        phone.final(sent, status)
        if status != 200:
            hss.answer(hss.expect(SAR))  # the S-CSCF gives the user up
