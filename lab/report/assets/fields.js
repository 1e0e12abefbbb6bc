// A message's header fields, and how those of two messages differ.
const COMPACT_NAMES = new Map(Object.entries({
  a: "Accept-Contact", b: "Referred-By", c: "Content-Type", e: "Content-Encoding", f: "From", i: "Call-ID",
  k: "Supported", l: "Content-Length", m: "Contact", o: "Event", r: "Refer-To", s: "Subject", t: "To",
  u: "Allow-Events", v: "Via", x: "Session-Expires",
}));
const NOT_A_LIST = /authorization$|authenticate$|^(authentication-info|date|subject|user-agent|server|from|to)$/;

// Splits at `separator`, except inside "..." and <...>.
function splitOutside(text, separator) {
  const pieces = [""];
  for (const part of text.match(/"(?:[^"\\]|\\.)*"?|<[^>]*>?|[^]/g) ?? []) {
    if (part === separator) pieces.push("");
    else pieces[pieces.length - 1] += part;
  }
  return pieces.map((piece) => piece.trim()).filter(Boolean);
}

function addValue(fields, name, value, line) {
  const key = name.toLowerCase();
  if (!fields.has(key)) fields.set(key, { name, values: [] });
  fields.get(key).values.push({ text: value, line });
}

// A Map from lower-case name to {name, values: [{text, line}]}. Lines count from 1. A SIP message also has
// its Request-URI and its body in there.
function fieldsOf(message) {
  if (message.fields) return message.fields;
  const fields = (message.fields = new Map());
  const lines = message.text.split("\n");
  const end = lines.indexOf("");
  if (message.protocol === "sip" && message.request) addValue(fields, "Request-URI", lines[0].split(" ")[1] ?? "", 1);
  for (let at = 1; at < end; at++) {
    const line = at + 1;
    let text = lines[at];
    while (message.protocol === "sip" && lines[at + 1].startsWith(" ")) text += " " + lines[++at].trim();
    const colon = text.indexOf(":");
    if (colon < 0) continue;
    const written = text.slice(0, colon).trim(), value = text.slice(colon + 1).trim();
    const name = COMPACT_NAMES.get(written.toLowerCase()) ?? written;
    const whole = !value || message.protocol !== "sip" || NOT_A_LIST.test(name.toLowerCase());
    for (const piece of whole ? [value] : splitOutside(value, ",")) addValue(fields, name, piece, line);
  }
  for (let at = end + 1; at < lines.length; at++)
    if (lines[at]) addValue(fields, "Body", lines[at], at + 1);
  return fields;
}

function valuesOf(message, key) {
  return fieldsOf(message).get(key)?.values ?? [];
}

// Those of `items` that `others` lacks, counting each as often as it occurs.
function lacking(items, others, keyOf) {
  const counts = new Map();
  for (const other of others) counts.set(keyOf(other), (counts.get(keyOf(other)) ?? 0) + 1);
  return items.filter((item) => {
    const left = counts.get(keyOf(item)) ?? 0;
    counts.set(keyOf(item), left - 1);
    return left <= 0;
  });
}

// [{key, name, kind, added, removed}] for each field that differs, judged on normalise(text, key).
function changesBetween(before, after, normalise = (text) => text) {
  const changes = [];
  for (const [key, { name }] of new Map([...fieldsOf(after), ...fieldsOf(before)])) {
    const keyOf = (value) => normalise(value.text, key);
    const added = lacking(valuesOf(after, key), valuesOf(before, key), keyOf);
    const removed = lacking(valuesOf(before, key), valuesOf(after, key), keyOf);
    const kind = !removed.length ? "added" : !added.length ? "removed" : "changed";
    if (added.length || removed.length) changes.push({ key, name, kind, added, removed });
  }
  return changes;
}

// What a message's sender did to it. Empty if the sender made it.
function hopChanges(message) {
  return (message.changes ??= message.previous ? changesBetween(message.previous, message) : []);
}

function parametersOf(text) {
  return splitOutside(text, /^digest\s/i.test(text) ? "," : ";");
}

// The parameters that a change to a single value put in and took out.
function parameterChanges(change) {
  const [now, then] = [change.added, change.removed].map((values) => values.flatMap((v) => parametersOf(v.text)));
  return { added: lacking(now, then, String), removed: lacking(then, now, String) };
}
