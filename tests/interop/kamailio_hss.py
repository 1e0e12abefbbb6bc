"""Takes the place of the Kamailio lab's hss.py, with ims-hss behind it; and plays phones through that lab.

  serve --net a|b --ctl SOCKET ... | ctl SOCKET peers      as the lab calls them
  play                                                     inside the lab's network namespace
"""
import pathlib
import signal
import socket
import sys

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1]))

from support import ROOT, Node, Phone, http, param, wait_until  # noqa: E402


def ip(side, host):
    return f"127.10.{'ab'.index(side) + 1}.{host}"


def serve(*words):
    side, control = words[words.index("--net") + 1], pathlib.Path(words[words.index("--ctl") + 1])
    with Node("hss", control.with_suffix(".log"), "-c", ROOT / f"conf/ims-{side}.yaml"):
        with socket.socket(socket.AF_UNIX) as sign_of_life:
            sign_of_life.bind(str(control))
            signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTERM])
            signal.sigwait([signal.SIGTERM])


def ctl(control, _):
    links = http(ip(pathlib.Path(control).stem[-1], 15), "GET", "/api/status")[1]["cx"]
    print(*(link["peer"] for link in links if link["open"]), sep="\n")


def state(side, phone):
    return http(ip(side, 15), "GET", f"/api/users/{phone.impi}")[1]["user"]["state"]


def register(phone, algorithm):
    """Kamailio takes MD5 unless it is asked for another. On a busy machine it now and then challenges a right
    answer again."""
    first = phone.build_register()
    first["Authorization"] = first["Authorization"].partition(", algorithm")[0] + f", algorithm={algorithm}"
    response = phone.ask(first, phone.pcscf, 401)
    for _ in range(3):
        if response.status == 401:
            assert param(response["WWW-Authenticate"], "algorithm") == algorithm
            response = phone.ask(phone.build_register(response), phone.pcscf)
    assert response.status == 200, response
    phone.adopt(response)


def registered(user, side, auth):
    phone = Phone(user, f"ims-{side}.net", ip(side, 200 + int(user[-1])), (ip(side, 11), 5060), auth=auth)
    register(phone, {"digest": "MD5", "aka": "AKAv1-MD5"}[auth])
    assert state(side, phone) == "registered"
    print(f"registered by {auth}")
    return phone


def play():
    ann, bob = registered("user_1", "a", "digest"), registered("user_2", "b", "aka")
    caller, callee = ann.call(bob)
    caller.hang_up(callee)
    bob.message(ann)
    print("called")
    assert http(ip("b", 15), "POST", "/api/deregister", {"impu": bob.impu})[0] == 200
    assert state("b", bob) == "not-registered"
    assert any(ann.register(expires=0, status=None).status == 200 for _ in range(3))
    wait_until(lambda: state("a", ann) == "not-registered", "the SAR")
    print("de-registered")


if __name__ == "__main__":
    {"serve": serve, "ctl": ctl, "play": play}[sys.argv[1]](*sys.argv[2:])
