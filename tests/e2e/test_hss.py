"""The HSS's Cx procedures and its API, against CSCFs that share no code with it."""
import base64
import concurrent.futures
import hashlib
import socket
import xml.etree.ElementTree as ElementTree

import pytest

from support import param
from support.auth import K, OP, Sim
from support.diameter import PPR, RTR, avps, experimental
from support.hss_bench import (AKA, AUTHENTICATION_FAILURE, DIGEST, EARLY, RE_REGISTRATION, REGISTRATION,
                               UNREGISTERED_USER, USER_DEREGISTRATION, impi, impu, sim_of)

pytest_plugins = ["support.hss_bench"]

SCSCF = "sip:scscf.ims-a.net"
KEYS = {"k": K.hex(), "op": OP.hex()}


def profile(message):
    return ElementTree.fromstring(message.raw("user_data"))


def identities(message):
    return [(each.findtext("Identity"), each.findtext("BarringIndication") == "1")
            for each in profile(message).iter("PublicIdentity")]


def confirmed(hss, command, *call, answer=avps(result=2001), **options):
    """An API call that waits for the S-CSCF. Returns the Cx request and the API's answer."""
    with concurrent.futures.ThreadPoolExecutor() as pool:
        pending = pool.submit(hss.api, *call, **options)
        request = hss.scscf.expect(command)
        hss.scscf.answer(request, answer)
        return request, pending.result()


def test_a_registration_from_first_to_last(hss):
    assert hss.icscf.lir("user_3").result == "x5003"
    assert hss.icscf.uar("user_3", kind=1).result == "x5003"
    assert hss.icscf.uar("user_3").result == "x2001"
    hss.scscf.mar("user_3", DIGEST)
    again = hss.icscf.uar("user_3")
    assert (again.result, again.text("server")) == ("x2002", SCSCF)
    assert hss.icscf.lir("user_3").result == "x5003"

    saa = hss.scscf.sar("user_3", REGISTRATION)
    assert identities(saa) == [("tel:+33633348274", False), (impu("user_3"), False)]
    assert saa.group("charging").text("ccf") == "ccf.ims-a.net"
    for spelling in ("tel:+336-33-34-82-74", "sip:+33633348274@ims-a.net;user=phone",
                     "SIP:user_3%5Fpub@IMS-A.net"):
        assert hss.icscf.lir("", public=spelling).text("server") == SCSCF
    hss.scscf.sar("user_3", AUTHENTICATION_FAILURE)
    assert hss.icscf.lir("user_3").result == 2001
    assert hss.scscf.sar("user_3", USER_DEREGISTRATION, public=None).result == 2001
    assert hss.icscf.uar("user_3").result == "x2001"


def test_identities_must_exist_and_belong_together(hss):
    assert hss.icscf.uar("nobody").result == hss.icscf.lir("nobody").result == "x5001"
    assert hss.icscf.uar("user_1", user=impi("nobody")).result == "x5001"
    assert hss.scscf.mar("user_1", DIGEST, user=impi("user_2")).result == "x5002"
    assert hss.scscf.sar("user_1", REGISTRATION, user=impi("user_2")).result == "x5002"
    assert hss.scscf.mar("user_1", DIGEST, user="user_2_pub@ims-a.net").result == "x5001"
    assert hss.scscf.mar("user_1", DIGEST, user="user_1_pub@ims-a.net").text("user") == impi("user_1")


@pytest.mark.parametrize("algorithm, hashed", [(None, hashlib.md5), ("SHA-256", hashlib.sha256)])
def test_digest(hss, algorithm, hashed):
    maa = hss.scscf.mar("user_1", DIGEST, avps(digest=algorithm and avps(algorithm=algorithm)))
    expected = hashed(b"user_1_priv@ims-a.net:ims-a.net:ims-secret").hexdigest()
    assert maa.group("item").group("digest").text("ha1") == expected


@pytest.mark.parametrize("key", [{"op": OP}, {"opc": bytes(range(16))}])
def test_aka_and_resynchronisation(hss, key):
    name = "sim_" + "".join(key)
    hss.add(name, k=K.hex(), **{field: value.hex() for field, value in key.items()})
    maa = hss.scscf.mar(name, AKA)
    sim, item = sim_of(maa, **key), maa.group("item")
    assert sim.genuine
    assert (sim.res, sim.ck, sim.ik) == (item.raw("authorization"), item.raw("ck"), item.raw("ik"))
    assert sim_of(hss.scscf.mar(name, AKA), **key).sqn > sim.sqn

    assert hss.scscf.mar(name, AKA, avps(authorization=sim.rand + bytes(14))).result == 5003
    auts = avps(authorization=sim.rand + base64.b64decode(sim.auts(1_000_003)))
    assert 1_000_003 < sim_of(hss.scscf.mar(name, AKA, auts), **key).sqn <= 1_000_003 + 32


def test_res_has_no_zero_byte_by_default(hss):
    assert not any(0 in sim_of(hss.scscf.mar("user_2", AKA)).res for _ in range(200))


def test_a_phone_registers_with_a_zero_byte_in_res(start_lab):
    phone = start_lab("--only", "a", "--set", "hss.zero_in_res=always", capture=False).phone(auth="aka")
    assert 0 in Sim(param(phone.challenge["WWW-Authenticate"], "nonce")).res


@pytest.mark.parametrize("fields, asked, given", [
    ({}, "Unknown", DIGEST), ({}, EARLY, DIGEST), ({}, AKA, DIGEST), ({}, "Digest-MD5", DIGEST),
    ({**KEYS, "schemes": "aka"}, "unknown", AKA), ({**KEYS, "schemes": "aka"}, DIGEST, AKA),
    ({"bearer": "192.0.2.7", "schemes": "early"}, AKA, EARLY), ({}, "NASS-Bundled", None),
    ({"password": None}, DIGEST, None)])
def test_the_scheme_is_one_that_the_user_has(hss, fields, asked, given):
    hss.add("picky", **{**dict.fromkeys(["k", "op", "bearer", "schemes"]), **fields})
    maa = hss.scscf.mar("picky", asked)
    assert (maa.result, maa.group("item").text("scheme")) == (2001 if given else "x5006", given)


def test_the_bearer_address(hss):
    assert hss.scscf.mar("user_5", EARLY).group("item").raw("framed_ip") == bytes([127, hss.net, 1, 105])
    hss.add("six", bearer="2001:db8::6")
    prefix = hss.scscf.mar("six", EARLY).group("item").raw("framed_ipv6")
    assert prefix == b"\0\x80" + socket.inet_pton(socket.AF_INET6, "2001:db8::6")


def test_barring_and_roaming_spare_an_emergency(hss):
    hss.add("near", roaming="ims-b.net")
    names = '"IMS-B.net"', "ims-a.net", "ims-b.net.x"
    assert [hss.icscf.uar("near", visited=name).result for name in names] == ["x2001", "x2001", "x5004"]
    hss.add("near", barred=True)
    assert hss.icscf.uar("near").result == 5003
    assert "every identity of the implicit set is barred" in hss.node.log()
    assert hss.icscf.uar("near", visited="elsewhere", uar_flags=1).result == "x2001"


def test_implicit_sets_register_apart(hss):
    hss.add("twin", impus=f"{impu('twin')} tel:+100|sip:work@ims-a.net")
    assert [uri for uri, _ in identities(hss.scscf.sar("twin", REGISTRATION))] == [impu("twin"), "tel:+100"]
    assert hss.icscf.lir("", public="sip:work@ims-a.net").result == "x5003"
    hss.scscf.sar("twin", REGISTRATION, public="sip:work@ims-a.net")
    hss.scscf.sar("twin", USER_DEREGISTRATION)
    assert hss.icscf.lir("", public="tel:+100").result == "x5003"
    assert hss.icscf.lir("", public="sip:work@ims-a.net").text("server") == SCSCF


def test_services_for_the_unregistered_state(hss):
    assert hss.icscf.lir("user_4").result == hss.icscf.lir("user_6", originating=0).result == "x2003"
    saa = hss.scscf.sar("user_4", UNREGISTERED_USER, user=None)
    assert profile(saa).findtext(".//ApplicationServer/ServerName") == "sip:as-1.ims-a.net"
    assert hss.icscf.lir("user_4").text("server") == SCSCF
    hss.add("awake", criteria={"server": "as.example", "part": "registered"})
    assert hss.icscf.lir("awake").result == "x5003"


def test_the_profile_carries_every_field(hss):
    hss.add("rich", display_name='R & <"D">', services=["urn:a", "urn:b"], media_profile=3, shared_sets=[7],
            criteria=["as-1-services", {"server": "x.example", "method": ["!BYE"], "header": "Subject: a<b"}])
    root = profile(hss.scscf.sar("rich", REGISTRATION))
    paths = ["DisplayName", "ServiceId", "SubscribedMediaProfileId", "SharedIFCSetID", "ServerName",
             "Content"]
    assert [[each.text for each in root.iter(path)] for path in paths] == [
        ['R & <"D">'], ["urn:a", "urn:b"], ["3"], ["7"], ["sip:as-1.ims-a.net", "sip:x.example"], ["a<b"]]


def test_another_hss_user_data_serves_as_criteria(hss, shared):
    hss.add("moved", criteria=(shared / "samples/cx-user-data-fhoss.xml").read_text())
    assert len(list(profile(hss.scscf.sar("moved", REGISTRATION)).iter("SPT"))) == 12


def test_another_scscf_takes_over_only_when_asked_for(hss):
    hss.scscf.sar("user_7", REGISTRATION)
    for assignment in (RE_REGISTRATION, USER_DEREGISTRATION):
        assert hss.other.sar("user_7", assignment).result == "x5005"
    assert hss.icscf.lir("user_7", kind=2).text("server") is None
    assert hss.other.sar("user_7", RE_REGISTRATION).result == 2001
    assert hss.icscf.lir("user_7").text("server") == "sip:other.ims-a.net"

    hss.scscf.mar("user_7", DIGEST)
    rtr = hss.other.expect(RTR)
    hss.other.answer(rtr)
    assert rtr.group("reason").number("reason_code") == 1


def test_changes_reach_a_registered_user(hss):
    hss.add("live", impus=[impu("live"), "tel:+200"])
    hss.scscf.sar("live", REGISTRATION)
    hss.api("PATCH", f"users/{impi('live')}", {"password": "nothing for the S-CSCF"})
    ppr, answer = confirmed(hss, PPR, "POST", "users/tel:+200/bar")
    assert identities(ppr) == [(impu("live"), False), ("tel:+200", True)] and "warning" not in answer
    _, answer = confirmed(hss, PPR, "POST", "users/tel:+200/unbar", answer=experimental(5008))
    assert "TOO_MUCH_DATA" in answer["warning"]
    rtr, _ = confirmed(hss, RTR, "DELETE", f"users/{impi('live')}")
    assert rtr.all("public") == [impu("live").encode(), b"tel:+200"]
    assert hss.icscf.lir("live").result == "x5001"


def test_deregistration_counts_only_once_confirmed(hss):
    call = "POST", "deregister", {"impu": impu("user_8")}
    assert "not registered" in hss.api(*call, status=409)["error"]
    hss.scscf.sar("user_8", REGISTRATION)
    confirmed(hss, RTR, *call, answer=avps(result=5012), status=504)
    assert hss.icscf.lir("user_8").result == 2001
    confirmed(hss, RTR, *call)
    assert hss.icscf.lir("user_8").result == "x5003"


@pytest.mark.parametrize("fields, status, cause", [
    ({"pasword": "x"}, 400, "did you mean 'password'"), ({"impus": "bob"}, 400, "not a sip: or tel: URI"),
    ({"impus": impu("user_1")}, 409, "already belongs to user_1_priv"), ({"k": "1234"}, 400,
                                                                         "32 hexadecimal"),
    ({"op": None}, 400, "op or opc"), ({"impi": "other@ims-a.net"}, 400, "cannot be changed"),
    ({"criteria": "../ims-a"}, 400, "not the name of a file"), ({"criteria": "absent"}, 400, "absent.xml"),
    ({"criteria": {"server": "a", "case": "sideways"}}, 400, "not one of originating"),
    ({"criteria": {"server": "a", "request_uri": "("}}, 400, "criteria"),
    ({"criteria": {"server": "a", "service_info": "x" * 70000}}, 400, "Cx carries"),
    ({"display_name": "a\r\nVia: b"}, 400, "one line"), ({"barred": "tel:+1"}, 400, "barred"),
    ({"impus": {"a": 1}}, 400, "expected text")])
def test_a_bad_change_names_its_cause_and_changes_nothing(hss, fields, status, cause):
    path = f"users/{impi('user_9')}"
    before = hss.api("GET", path)
    assert cause in hss.api("PATCH", path, fields, status=status)["error"]
    assert hss.api("GET", path) == before


def test_secrets_show_only_in_an_export(hss):
    shown = str(hss.api("GET", "users")) + hss.node.log()
    assert "user_1_priv" in shown and "ims-secret" not in shown and K.hex() not in shown
    assert K.hex() in hss.api("GET", "export")["csv"]
