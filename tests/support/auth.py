"""The phone's side of Digest (RFC 7616) and of AKA (RFC 3310, TS 35.206)."""
import base64
import ctypes
import hashlib

from .sip import param, token

PASSWORD = "ims-secret"
K = bytes.fromhex("465b5ce8b199b49faa5f0a2ee238a6bc")
OP = bytes.fromhex("cdc202d5123e20f62b6d676ac72cb318")

_crypto = ctypes.CDLL("libcrypto.so.3")


def _aes(key, block):
    schedule, out = ctypes.create_string_buffer(512), ctypes.create_string_buffer(16)
    _crypto.AES_set_encrypt_key(key, 128, schedule)
    _crypto.AES_encrypt(block, out, schedule)
    return out.raw


def _xor(a, b):
    return bytes(x ^ y for x, y in zip(a, b))


class Sim:
    """Milenage on one challenge: res, ck, ik, sqn, and `genuine` if the network's MAC is right."""

    def __init__(self, nonce, k=K, op=OP, opc=None):
        challenge = base64.b64decode(nonce)
        self._k, self._opc = k, opc or _xor(_aes(k, op), op)
        self.rand, autn = challenge[:16], challenge[16:32]
        self._temp = _aes(k, _xor(self.rand, self._opc))
        out2 = self._out(self._temp, 0, 1)
        self.res, self.ck, self.ik = out2[8:], self._out(self._temp, 4, 2), self._out(self._temp, 8, 4)
        sqn = _xor(autn[:6], out2)
        self.sqn = int.from_bytes(sqn, "big")
        self.genuine = self._f1(sqn, autn[6:8])[:8] == autn[8:]

    def _out(self, block, rotation, constant, extra=bytes(16)):
        block = _xor(block, self._opc)
        block = _xor(_xor(block[rotation:] + block[:rotation], constant.to_bytes(16, "big")), extra)
        return _xor(_aes(self._k, block), self._opc)

    def _f1(self, sqn, amf):
        return self._out((sqn + amf) * 2, 8, 0, self._temp)

    def auts(self, own_sqn):
        """What a SIM whose counter stands at `own_sqn` sends to resynchronise, in base64."""
        sqn = own_sqn.to_bytes(6, "big")
        hidden = _xor(sqn, self._out(self._temp, 12, 8))
        return base64.b64encode(hidden + self._f1(sqn, bytes(2))[8:]).decode()


def credentials(challenge, username, secret, uri, method="REGISTER", nc=1):
    """An Authorization value. `secret` is the password, or for AKA the bytes of RES."""
    realm, nonce = param(challenge, "realm"), param(challenge, "nonce")
    algorithm = param(challenge, "algorithm") or "MD5"

    def digest(*parts):
        data = b":".join(part if isinstance(part, bytes) else part.encode() for part in parts)
        return hashlib.new("sha256" if "SHA-256" in algorithm.upper() else "md5", data).hexdigest()

    value = f'Digest username="{username}", realm="{realm}", nonce="{nonce}", uri="{uri}"'
    middle = [nonce]
    if param(challenge, "qop"):
        middle += [f"{nc:08x}", token(), "auth"]
        value += f', qop=auth, nc={middle[1]}, cnonce="{middle[2]}"'
    response = digest(digest(username, realm, secret), *middle, digest(method, uri))
    return f'{value}, response="{response}", algorithm={algorithm}'
