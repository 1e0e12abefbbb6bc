"""SIP messages as lines of text, with nothing checked or normalised."""
import re
import secrets

_COMPACT = {"v": "via", "f": "from", "t": "to", "i": "call-id", "m": "contact", "l": "content-length",
            "c": "content-type", "k": "supported", "o": "event"}
_ELEMENT = re.compile(r'(?:"(?:[^"\\]|\\.)*"|<[^>]*>|[^,])+')


def token():
    return secrets.token_hex(8)


def uri_of(value):
    """The URI in a value of From, Route, Contact and the like."""
    inside = re.search(r"<([^>]*)>", re.sub(r'"(?:[^"\\]|\\.)*"', "", value))
    return inside[1] if inside else value.split(";")[0].strip()


def param(value, name):
    """A parameter of a header value or of a challenge, unquoted: "" for a flag, None if absent."""
    found = re.search(rf'(?:^|[;,\s]){re.escape(name)}(?:\s*=\s*(?:"([^"]*)"|([^;,>\s]*))|(?=[;,>]|$))',
                      value or "", re.IGNORECASE)
    return found and (found[1] or found[2] or "")


def _key(name):
    return _COMPACT.get(name.lower(), name.lower())


class Message:
    """m["Via"] is the first such line or None; m.values("Via") all elements of all lines.

    m["Name"] = value replaces the header; a list gives several lines, and None removes it.
    A received message has `source`, an (ip, port), and `transport`, "udp" or "tcp".
    """

    def __init__(self, start, headers=(), body=b""):
        self.start, self.headers = start, []
        self.body = body.encode() if isinstance(body, str) else body
        self.source = self.transport = self.connection = None
        self.update(headers)

    @classmethod
    def parse(cls, data):
        head, _, body = data.partition(b"\r\n\r\n")
        start, *lines = re.split(r"\r\n(?![ \t])", head.decode(errors="surrogateescape"))
        message = cls(start, body=body)
        message.headers = [(name.strip(), value.strip()) for name, _, value in
                           (line.partition(":") for line in lines)]
        return message

    def update(self, headers):
        for name, value in dict(headers or ()).items():
            self[name] = value
        return self

    def __setitem__(self, name, value):
        keys = [_key(present) for present, _ in self.headers]
        place = keys.index(_key(name)) if _key(name) in keys else len(keys)
        self.headers = [header for header in self.headers if _key(header[0]) != _key(name)]
        values = [] if value is None else value if isinstance(value, list) else [value]
        self.headers[place:place] = [(name, str(one)) for one in values]

    def lines(self, name):
        return [value for present, value in self.headers if _key(present) == _key(name)]

    def values(self, name):
        return [element.strip() for line in self.lines(name) for element in _ELEMENT.findall(line)]

    def __getitem__(self, name):
        return next(iter(self.lines(name)), None)

    def __contains__(self, name):
        return bool(self.lines(name))

    @property
    def status(self):
        """0 for a request."""
        return int(self.start.split()[1]) if self.start.startswith("SIP/") else 0

    @property
    def method(self):
        """For a response, that of its CSeq."""
        return (self["CSeq"] or "?").split()[-1] if self.status else self.start.split()[0]

    @property
    def uri(self):
        return self.start.split()[1]

    @property
    def cseq(self):
        return int(self["CSeq"].split()[0])

    @property
    def branch(self):
        return param(next(iter(self.values("Via")), ""), "branch")

    @property
    def text(self):
        return self.body.decode()

    def __bytes__(self):
        length = [] if "Content-Length" in self else [("Content-Length", len(self.body))]
        lines = [self.start] + [f"{name}: {value}" for name, value in self.headers + length]
        return "\r\n".join(lines + ["", ""]).encode(errors="surrogateescape") + self.body

    def __repr__(self):
        return bytes(self).decode(errors="replace").replace("\r\n", "\n")
