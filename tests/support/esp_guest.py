"""Runs inside the guest of test_esp.py: IMS_A with ESP, and a phone in a network namespace of its own.

The phone sets up its side with `ip xfrm`, so it shares neither code nor kernel state with the P-CSCF.
"""
import contextlib
import ctypes
import re
import subprocess

from support import imslab, param
from support.auth import Sim, credentials
from support.gm import Phone, SecurePhone

PCSCF, PHONE = "127.10.1.11", "192.0.2.2"
CLONE_NEWNET = 0x40000000
FOREIGN = "src 192.0.2.8 dst 192.0.2.9 proto esp spi 0x1234"


def ip(commands, *options):
    return subprocess.run(["ip", *options, "-batch", "-"], input=commands, text=True, check=True,
                          stdout=subprocess.PIPE).stdout


@contextlib.contextmanager
def in_phone_namespace():
    setns = ctypes.CDLL(None).setns
    with open("/proc/self/ns/net") as own, open("/run/netns/phone") as phone:
        assert setns(phone.fileno(), CLONE_NEWNET) == 0
        yield
        setns(own.fileno(), CLONE_NEWNET)


def configure(name, value):
    with open(f"/proc/sys/net/ipv4/conf/{name}", "w") as setting:
        setting.write(str(value))


def connect_namespaces():
    ip("netns add phone\nlink add core type veth peer name radio netns phone\n"
       "address add 192.0.2.1/24 dev core\nlink set core up\n")
    configure("all/route_localnet", 1)
    with in_phone_namespace():
        configure("all/route_localnet", 1)
        ip(f"address add {PHONE}/24 dev radio\nlink set radio up\nroute add {PCSCF} via 192.0.2.1\n")


class EspPhone(SecurePhone):
    def open(self, *args, **how):
        with in_phone_namespace():
            return super().open(*args, **how)

    def listen(self, port):
        with in_phone_namespace():
            super().listen(port)

    def install(self, challenge, ck, ik):
        """TS 33.203 7.1 and annex I."""
        def server(name):
            return param(challenge["Security-Server"], name)

        integrity = {"hmac-sha-1-96": f"hmac(sha1) 0x{ik.hex()}00000000",
                     "hmac-md5-96": f"hmac(md5) 0x{ik.hex()}"}
        cipher = {"aes-cbc": f"cbc(aes) 0x{ck.hex()}",
                  "des-ede3-cbc": f"cbc(des3_ede) 0x{(ck + ck[:8]).hex()}",
                  "null": 'ecb(cipher_null) ""'}
        commands = ""
        for direction, source, target, spi in (
                ("out", self.port_c, server("port-s"), server("spi-s")),
                ("out", self.port_s, server("port-c"), server("spi-c")),
                ("in", server("port-s"), self.port_c, self.spi_c),
                ("in", server("port-c"), self.port_s, self.spi_c + 1)):
            ends = f"src {PHONE} dst {PCSCF}" if direction == "out" else f"src {PCSCF} dst {PHONE}"
            commands += (f"xfrm state add {ends} proto esp spi {spi} reqid {spi} "
                         f"auth-trunc {integrity[server('alg')]} 96 enc {cipher[server('ealg')]}\n")
            for protocol in ("udp", "tcp"):
                commands += (f"xfrm policy add {ends} proto {protocol} sport {source} dport {target} "
                             f"dir {direction} tmpl proto esp reqid {spi}\n")
        ip(commands, "-netns", "phone")

    def authenticate(self):
        self.send_register()
        challenge = self.expect(401)
        sim = Sim(param(challenge["WWW-Authenticate"], "nonce"))
        self.install(challenge, sim.ck, sim.ik)
        self.protect(challenge)
        answer = credentials(challenge["WWW-Authenticate"], self.private, sim.res, f"sip:{self.domain}")
        self.send_register({"Authorization": answer})
        self.expect(200)
        return [self.spi_c, self.spi_c + 1, *(int(param(challenge["Security-Server"], name))
                                              for name in ("spi-c", "spi-s"))]


def packet_counts():
    states = re.findall(r"(?s)proto esp spi 0x(\w+).*?lifetime current:\s+\d+\(bytes\), (\d+)\(packets\)",
                        ip("xfrm state\n", "-s"))
    return {int(spi, 16): int(count) for spi, count in states}


def call(caller, callee):
    """The callee hangs up, so that requests travel both ways."""
    caller.request("INVITE", callee.public)
    invite = callee.expect("INVITE")
    accepted = callee.answer(invite, 200)
    caller.within(caller.expect(200), "ACK", 1)
    callee.expect("ACK")
    callee.request("BYE", f"sip:{caller.sent_by}", {
        "From": accepted["To"], "To": invite["From"], "Call-ID": invite["Call-ID"],
        "Route": invite.values("Record-Route")})
    caller.answer(caller.expect("BYE"), 200)
    callee.expect(200)


def clear_text_is_dropped(phone, callee):
    """From the very port of the association, which the P-CSCF itself would have believed."""
    ends = f"src {PHONE} dst {PCSCF} proto udp sport {phone.port_c} dport {phone.pcscf[1]} dir out"
    ip(f"xfrm policy delete {ends}\n", "-netns", "phone")
    phone.request("MESSAGE", callee.public, body="in clear")
    spi = re.search(r"spi-s=(\d+)", phone.verify)[1]
    ip(f"xfrm policy add {ends} tmpl proto esp reqid {spi}\n", "-netns", "phone")
    phone.request("MESSAGE", callee.public, body="under ESP")
    message = callee.expect("MESSAGE")
    assert message.text == "under ESP"
    callee.answer(message, 200)
    phone.expect(200)


def main():
    connect_namespaces()
    ip(f"xfrm state add {FOREIGN} auth-trunc hmac(md5) 0x{'00' * 16} 96 enc ecb(cipher_null) \"\"\n")
    imslab("up", "-d", "--only", "a", "--without-as", "--set", "pcscf.security.protection=esp")
    callee = Phone("127.10.1.102", (PCSCF, 5060), user="user_2")
    callee.send_register({"Authorization": None})
    callee.expect(200)

    suites = [(alg, ealg) for ealg in ("aes-cbc", "des-ede3-cbc", "null")
              for alg in ("hmac-sha-1-96", "hmac-md5-96")]
    for transport, (alg, ealg) in zip(["UDP", "TCP", "TCP", "UDP", "UDP", "TCP"], suites):
        phone = EspPhone(PHONE, (PCSCF, 5060), transport, f"alg={alg};ealg={ealg}", user="user_1")
        spis = phone.authenticate()
        call(phone, callee)
        # UDP goes only from client port to server port; TCP answers on the same connection.
        counts = packet_counts()
        used = spis if transport == "TCP" else spis[1::2]
        assert all(counts[spi] >= 2 for spi in used), (spis, counts)
        print("passed: call", transport, alg, ealg)
        if ealg == "null" and transport == "UDP":
            clear_text_is_dropped(phone, callee)
            print("passed: clear text is dropped")

    imslab("down")
    assert list(packet_counts()) == [0x1234] and ip("xfrm policy\n") == ""
    print("passed: it removes its own associations and no other")

    # The scripted phones share the P-CSCF's host, and Linux skips IPsec on loopback unless it is told not to.
    for setting in ("disable_xfrm", "disable_policy"):
        configure(f"lo/{setting}", 0)
    imslab("run", "PCSCF_RESYNCHRONISATION", "TP_IMST2_MW_STA_05", "--timeout-ms", "30000",
           "--set", "a:pcscf.security.protection=esp")
    print("passed: cases under ESP")


if __name__ == "__main__":
    main()
