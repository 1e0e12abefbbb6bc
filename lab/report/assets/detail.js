// The pane beside the ladder: one message, what its sender did to it, and why.
function linkTo(message, text) {
  return message && html("a", { href: addressOf({ m: message.id }) }, text);
}

function drawReason(name, sentence, clause, broken) {
  return html("p", { class: classes("rule", broken && "broken") },
    name && html("code", {}, name), broken && html("strong", {}, " is broken. It would have done this:"),
    sentence && ` ${sentence} `, clause && html("span", { class: "soft" }, `(${clause})`));
}

function drawRule(rule) {
  return drawReason(rule.name, rule.summary, rule.clause, rule.broken);
}

function drawValue(text, tag) {
  return html("p", { class: "value" }, html(tag, {}, text || "(empty)"));
}

function drawDifference(removed, added) {
  return [removed.map((text) => drawValue(text, "del")), added.map((text) => drawValue(text, "ins"))];
}

// One value that lost or gained parameters shows just those; anything else shows whole values.
function drawValues(change) {
  const { added, removed } = parameterChanges(change);
  const single = change.added.length === 1 && change.removed.length === 1;
  if (!single || added.length === parametersOf(change.added[0].text).length)
    return drawDifference(...[change.removed, change.added].map((values) => values.map((value) => value.text)));
  return drawDifference(removed, added);
}

function drawChange(change) {
  const heading = [html("strong", {}, change.name), ` ${change.kind}`];
  if (change.routine)
    return html("details", { class: "change routine" },
      html("summary", {}, heading), drawValues(change), drawReason(null, ...change.routine));
  return html("div", { class: `change ${change.kind}` },
    html("p", {}, heading), drawValues(change), change.rules.map(drawRule));
}

function drawHop(message) {
  const { changes, others } = explain(message);
  const broken = others.filter((rule) => rule.broken), acted = others.filter((rule) => !rule.broken);
  return [
    (message.previous || others.length > 0) && html("h3", {}, `What ${message.sender.name} did`),
    broken.map((rule) => html("div", { class: "change broken" }, drawRule(rule))),
    changes.filter((change) => !change.routine).map(drawChange),
    acted.map((rule) => html("div", { class: "change" }, drawRule(rule))),
    changes.filter((change) => change.routine).map(drawChange),
    message.previous && !changes.length && html("p", { class: "soft" }, "It passed the message on unchanged."),
  ];
}

// The same message on every hop, from where it was made to where it ends.
function journeyOf(message) {
  const journey = [message];
  while (journey[0].previous) journey.unshift(journey[0].previous);
  while (journey.at(-1).next) journey.push(journey.at(-1).next);
  return journey;
}

function drawJourney(message, key) {
  const drawStop = (stop) => {
    const change = explain(stop).changes.find((each) => each.key === key), values = valuesOf(stop, key);
    const fate = change?.kind ?? (!values.length ? "absent" : stop.previous ? "unchanged" : "as first sent");
    return html("div", { class: classes("change stop", change?.kind) },
      html("p", {}, linkTo(stop, `${stop.sender.name} → ${stop.receiver.name}`), ` ${fate}`),
      change && [drawValues(change), change.rules.map(drawRule)],
      !stop.previous && values.map((value) => drawValue(value.text, "span")));
  };
  const name = byId("follow").selectedOptions[0]?.text ?? key;
  return [html("h3", {}, `${name} from end to end`), journeyOf(message).map(drawStop)];
}

// A Map from line number to the classes of that line.
function marksOf(message, follow) {
  const marks = new Map();
  const mark = (line, name) => marks.set(line, classes(marks.get(line), name));
  for (const change of message.twin ? twinChanges(message) : hopChanges(message))
    for (const value of change.added) mark(value.line, message.twin ? "differs" : change.kind);
  for (const value of valuesOf(message, follow)) mark(value.line, "followed");
  for (const check of message.failures) mark(check.line || 1, "failed");
  return marks;
}

// The user's profile usually comes as one long line of XML.
function valueText(text, key) {
  if (key !== "user-data" || text.includes("\r")) return text.replaceAll("\r", "\n");
  let depth = 0;
  return text.split(/(?<=>)(?=<)/).map((piece) => {
    if (piece.startsWith("</")) depth = Math.max(depth - 1, 0);
    const indent = " ".repeat(Math.min(depth, 16));
    if (/^<\w[^<]*[^/]>$/.test(piece)) depth++;
    return indent + piece;
  }).join("\n");
}

function drawLine(message, text, number, key, mark) {
  const colon = key && number > 1 && key !== "body" ? text.indexOf(":") : 0, name = text.slice(0, colon);
  const href = addressOf({ m: message.id, follow: key });
  const head = message.protocol === "sip"
    ? html("a", { class: "name", href, title: "Follow this header from end to end", tabindex: -1 }, name)
    : html("span", { class: "name" }, name);
  return [
    html("div", { class: mark ?? null }, name && head, valueText(text.slice(colon), key)),
    message.tokens.filter((token) => token.line === number)
      .map((token) => html("div", { class: "token" }, `↳ the token stands for ${token.text}`)),
  ];
}

function drawWire(message, follow) {
  const marks = marksOf(message, follow), keys = new Map();
  for (const [key, { values }] of fieldsOf(message))
    for (const value of values) keys.set(value.line, key);
  return html("div", { class: "wire" }, message.text.trimEnd().split("\n")
    .map((text, at) => drawLine(message, text, at + 1, keys.get(at + 1), marks.get(at + 1))));
}

function drawFailure(check) {
  const lines = check.expected ? [`Expected: ${check.expected}`, `Seen: ${check.seen}`] : [check.detail];
  return html("div", { class: "alarm" },
    html("strong", {}, `${check.id} failed`), lines.map((line) => html("p", {}, line)));
}

function drawFacts(message) {
  const facts = [`${message.source} → ${message.destination}`,
    message.transport.toUpperCase() + (message.esp ? " in ESP" : ""),
    `${message.size} bytes`, message.repeats && `sent ${message.repeats + 1} times`];
  return [
    html("h2", {}, message.label,
      message.protocol === "sip" && !message.request && html("span", { class: "soft" }, ` to ${message.method}`)),
    html("p", {}, `${message.sender.name} → ${message.receiver.name}`,
      message.interface !== "other" && ` on ${message.interface}`),
    html("p", { class: "soft" }, facts.filter(Boolean).join(" · ")),
    html("p", { class: "links" }, linkTo(message, `Frame ${message.frame}`), linkTo(message.previous, "← hop before"),
      linkTo(message.next, "next hop →"),
      linkTo(message.counterpart, message.request ? "its answer" : "its request")),
    message.failures.map(drawFailure),
    message.why && html("p", { class: "alarm" }, html("strong", {}, "Why:"), ` ${message.why}`),
  ];
}

// Where a check has failed, its line comes first.
function drawMessage(message, follow) {
  const story = follow && message.protocol === "sip" ? drawJourney(message, follow) : drawHop(message);
  const wire = [html("h3", {}, "The message"), drawWire(message, follow)];
  return [drawFacts(message), message.failures.length ? [wire, story] : [story, wire]];
}

function drawBeside(message, follow) {
  const column = (run) => {
    const own = [message, message.twin].find((each) => each?.run === run);
    const absent = html("p", { class: "soft" }, "This run has no such message.");
    return html("div", {}, html("h3", {}, run.title), !own ? absent : [
      html("h2", {}, own.label, html("span", { class: "soft" }, ` ${own.sender.name} → ${own.receiver.name}`)),
      run === data.runs[0] && twinChanges(own).length > 0 && [html("h3", {}, "Compared with the other run"),
        twinChanges(own).map((change) => drawChange({ ...change, rules: [] }))],
      own.failures.map(drawFailure), drawHop(own), html("h3", {}, "The message"), drawWire(own, follow),
    ]);
  };
  return html("div", { class: "columns" }, data.runs.map(column));
}

function drawDetail(message, follow) {
  if (!message) return html("p", { class: "soft" }, "Select an arrow to see its message.");
  return html("div", {}, data.runs.length > 1 ? drawBeside(message, follow) : drawMessage(message, follow));
}
