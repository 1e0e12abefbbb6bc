// Which rule made which change. A packet's comment names the rules that acted on it; each change goes with
// those whose name or sentence speaks of the header, or of the parameter, that changed.
const OTHER_WORDS = new Map(Object.entries({
  "p-charging-vector": /icid|\biois?\b|charging[ -](vector|header|info)/i,
  "p-charging-function-addresses": /charging[ -](function|address|header)/i,
  "p-asserted-identity": /\bassert(s|ed|ion)?\b(?!-service)|privacy/i,
  "p-access-network-info": /access[ -]network[ -]info/i,
  "p-visited-network-id": /visited[ -]network/i,
  "p-called-party-id": /called[ -]party/i,
  "p-served-user": /served-user/i,
  "authorization": /integrity-protected/i,
  "www-authenticate": /\b(ck|ik|keys)\b/i,
  "record-route": /record-rout|stays? (in|on) the (path|route|dialog)/i,
  "request-uri": /retarget|\benum\b|\burn\b/i,
  "route": /service-route|filter criteri|\.border\b|emergency-route/i,
  "require": /sec-agree/i,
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
  if (change.key === "via" && message.request)
    return ["A proxy adds itself, for the response to come back.", "RFC 3261 16.6"];
  if (change.key === "via") return ["A proxy takes itself off a response.", "RFC 3261 16.7"];
  if (change.key === "route" && change.kind === "removed" && change.removed.length === 1)
    return ["A proxy takes off the Route that names it.", "RFC 3261 16.4"];
  return null;
}

// The steps of our own nodes that have no rule, since nothing would work without them:
// [role, header, sentence, clause].
const PLAIN_STEPS = [
  ["pcscf", "require", "Security agreement ends at the first hop.", "RFC 3329 2.3.1"],
  ["pcscf", "proxy-require", "Security agreement ends at the first hop.", "RFC 3329 2.3.1"],
  ["pcscf", "record-route", "Each side is given the port at which it is awaited.", "RFC 3261 16.7"],
  ["icscf", "route", "The request goes to the server that the HSS named.", "TS 24.229 5.3.2.1"],
  ["scscf", "request-uri", "The called identity gives way to a registered contact.", "TS 24.229 5.4.3.3"],
  ["scscf", "route", "The request follows the Path of the callee's registration.", "TS 24.229 5.4.3.3"],
  ["ibcf", "route", "A request from outside goes to the I-CSCF.", "TS 24.229 5.10.3.2"],
];

function plainStep(change, message) {
  const ours = Object.keys(data.rules).length > 0;
  return ours && PLAIN_STEPS.find(([role, key]) => role === message.sender.role && key === change.key)?.slice(2);
}

function touchesToken(change) {
  return [...change.added, ...change.removed].some((value) => /tokenized-by/i.test(value.text));
}

function mentions(text, word) {
  return text.split(/[^A-Za-z0-9-]+/).includes(word);
}

function ruleOf(note) {
  const name = note.replace(/^!/, "");
  return { name, broken: note.startsWith("!"), ...(Object.hasOwn(data.rules, name) ? data.rules[name] : {}) };
}

// How clearly a rule is about a change: 2 if it names the header or a parameter that changed, 1 if it uses other
// words for it.
function affinity(rule, change) {
  const words = `${rule.name} ${rule.summary ?? ""}`, { added, removed } = parameterChanges(change);
  const parameters = [...added, ...removed].map((text) => text.split("=")[0])
    .filter((name) => /^[a-z]+-[a-z-]+$/.test(name));
  const header = change.name.replace(/(^|-)[a-z]/g, (letter) => letter.toUpperCase());
  if (/token/.test(words) && !touchesToken(change)) return 0;
  if ([header, ...parameters].some((word) => mentions(words, word))) return 2;
  return Number(OTHER_WORDS.get(change.key)?.test(words) || /token/.test(words));
}

// {changes: [{...change, rules, routine}], others: the rules that go with no change}
function explain(message) {
  const changes = hopChanges(message)
    .map((change) => ({ ...change, routine: routineReason(change, message), rules: [] }));
  const candidates = changes.filter((change) => !change.routine), others = [];
  for (const rule of message.rules.map(ruleOf)) {
    const best = rule.broken ? 0 : Math.max(0, ...candidates.map((change) => affinity(rule, change)));
    if (!best) others.push(rule);
    for (const change of candidates)
      if (best && affinity(rule, change) === best) change.rules.push(rule);
  }
  for (const change of candidates.filter((each) => !each.rules.length)) {
    const [summary, clause] = plainStep(change, message) || [];
    if (summary) change.rules.push({ summary, clause });
  }
  return { changes, others };
}
