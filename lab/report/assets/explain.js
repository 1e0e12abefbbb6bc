// Which rule made which change. A packet's comment names the rules that acted on it; each change goes with
// those whose name or sentence speaks of the header, or of the parameter, that changed.
const OTHER_WORDS = new Map(Object.entries({
  "p-charging-vector": /icid|\biois?\b|charging[ -](vector|header|info)/i,
  "p-charging-function-addresses": /charging[ -](function|address|header)/i,
  "p-asserted-identity": /\bassert(s|ed|ion)?\b(?!-service)|privacy/i,
  "p-preferred-identity": /preferred(?!-service)/i,
  "p-access-network-info": /access[ -]network(?![ -]charging)/i,
  "p-visited-network-id": /visited[ -]network/i,
  "p-called-party-id": /called[ -]party/i,
  "p-served-user": /served-user/i,
  "authorization": /integrity-protected/i,
  "www-authenticate": /\b(ck|ik|keys)\b/i,
  "record-route": /record-rout|stays? (in|on) the (path|route|dialog)/i,
  "request-uri": /retarget|\benum\b|registered contact/i,
  "route": /service-route|filter criteri|\bpath\b/i,
  "require": /\bpath\b|sec-agree/i,
  "proxy-require": /sec-agree|security agreement/i,
  "security-client": /security (header|agreement)/i,
  "security-verify": /security (header|agreement)/i,
  "session-expires": /session[ -](timer|interval)/i,
  "body": /\bsdp\b|\bbody\b/i,
}));

// What every proxy does, and so is no rule of TS 24.229.
function routineReason(change, message) {
  if (change.key === "max-forwards") return ["Each proxy counts it down.", "RFC 3261 16.6"];
  if (change.key === "content-length") return ["It follows the body.", "RFC 3261 20.14"];
  if (touchesToken(change)) return null;
  if (change.key === "via" && message.request) return ["A proxy adds itself, for the response to come back.", "RFC 3261 16.6"];
  if (change.key === "via") return ["A proxy takes itself off a response.", "RFC 3261 16.7"];
  if (change.key === "route" && change.kind === "removed" && change.removed.length === 1)
    return ["A proxy takes off the Route that names it.", "RFC 3261 16.4"];
  return null;
}

function touchesToken(change) {
  return [...change.added, ...change.removed].some((value) => /tokenized-by/i.test(value.text));
}

function mentions(text, word) {
  return text.toLowerCase().split(/[^a-z0-9-]+/).includes(word);
}

function ruleOf(note) {
  const name = note.replace(/^!/, "");
  return { name, broken: note.startsWith("!"), ...(Object.hasOwn(data.rules, name) ? data.rules[name] : {}) };
}

function rulesFor(change, rules) {
  const { added, removed } = parameterChanges(change);
  const parameters = [...added, ...removed].map((p) => p.split("=")[0].toLowerCase()).filter((p) => /^[a-z]+-[a-z-]+$/.test(p));
  const words = (rule) => `${rule.name} ${rule.summary ?? ""}`;
  const named = (rule) => mentions(words(rule), change.key) || parameters.some((p) => mentions(words(rule), p));
  const aboutTokens = rules.filter((rule) => touchesToken(change) && /token|hid(e|ing)|encrypt|restore/i.test(words(rule)));
  if (aboutTokens.length) return aboutTokens.some(named) ? rules.filter(named) : aboutTokens;
  return rules.filter((rule) => named(rule) || OTHER_WORDS.get(change.key)?.test(words(rule)));
}

// {changes: [{...change, rules, routine}], others: the rules that go with no change}
function explain(message) {
  const rules = message.rules.map(ruleOf);
  const sound = rules.filter((rule) => !rule.broken);
  const changes = hopChanges(message).map((change) => {
    const routine = routineReason(change, message);
    return { ...change, routine, rules: routine ? [] : rulesFor(change, sound) };
  });
  return { changes, others: rules.filter((rule) => !changes.some((change) => change.rules.includes(rule))) };
}
