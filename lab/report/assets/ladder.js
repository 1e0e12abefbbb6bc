// The ladder of one run as SVG: a heading that stays in view, and the rows.
const GUTTER = 112, ROW = 26, HEADING = 66, MIN_PITCH = 46, NARROW_PITCH = 58, MAX_PITCH = 190;
const CHARACTER = 7, SMALL_CHARACTER = 6.2;
const SIGNS = { added: "+", removed: "−", changed: "~" };

// Lanes without a shown message are left out. Neighbours of one network form a group.
function layOut(run, messages, room) {
  const used = new Set(messages.filter(Boolean).flatMap((message) => [message.sender, message.receiver]));
  const lanes = run.lanes.filter((lane) => used.has(lane));
  const pitch = Math.floor(Math.min(MAX_PITCH, Math.max(MIN_PITCH, (room - GUTTER) / Math.max(lanes.length, 1))));
  const groups = [];
  lanes.forEach((lane, at) => {
    if (groups.at(-1)?.network !== lane.stands) groups.push({ network: lane.stands, x: GUTTER + at * pitch, width: 0 });
    groups.at(-1).width += pitch;
  });
  return {
    run, lanes, pitch, narrow: pitch < NARROW_PITCH, groups: groups.filter((group) => group.network),
    x: new Map(lanes.map((lane, at) => [lane, GUTTER + (at + 0.5) * pitch])),
    width: Math.max(Math.floor(room), GUTTER + lanes.length * pitch),
  };
}

function borders(layout) {
  return layout.groups.slice(1).map((group, at) => (layout.groups[at].x + layout.groups[at].width + group.x) / 2);
}

function backdrop(layout, height) {
  const shade = (group) => `network-${(group.network.charCodeAt(0) + 2) % 3}`;
  return [
    svg("rect", { class: "paper", width: layout.width, height }),
    layout.groups.map((group) => svg("rect", { class: shade(group), x: group.x + 1, width: group.width - 2, height })),
  ];
}

// Under a lane's role: its own name, if it has one, or else its address, if that fits.
function captionOf(lane, length) {
  const fits = (text) => text.length <= length;
  if (`${lane.name} `.startsWith(`${lane.title} `)) return [lane.address, lane.address.replace(/:\d+$/, "")].find(fits);
  const visitor = `${lane.name}, of ${lane.network.toUpperCase()}`;
  return lane.network !== lane.stands && fits(visitor) ? visitor : shorten(lane.name, length);
}

function laneHead(layout, lane) {
  const x = layout.x.get(lane), width = Math.min(layout.pitch - 3, 120);
  const caption = captionOf(lane, Math.floor(width / SMALL_CHARACTER));
  return svg("g", { class: "lane" },
    svg("title", {}, `${lane.name}, ${lane.address}${lane.inferred ? " (role inferred)" : ""}`),
    svg("rect", { class: "box", x: x - width / 2, y: 26, width, height: 34, rx: 5 }),
    svg("text", { class: "strong", x, y: caption ? 41 : 47 }, lane.title),
    caption && svg("text", { class: "small", x, y: 54 }, caption));
}

function drawHeading(layout) {
  const title = (group) => {
    const name = `IMS_${group.network.toUpperCase()}`, domain = layout.run.domains[group.network];
    const whole = typeof domain === "string" ? `${name} · ${domain}` : name;
    return whole.length * CHARACTER < group.width - 40 ? whole : name;
  };
  return svg("svg", { class: classes("heads", layout.narrow && "narrow"), width: layout.width, height: HEADING },
    backdrop(layout, HEADING),
    data.runs.length > 1 && svg("text", { class: "strong start", x: 8, y: 47 },
      svg("title", {}, layout.run.title), layout.run === data.runs[0] ? "This run" : "Beside it"),
    layout.groups.map((group) => svg("text", { class: "strong", x: group.x + group.width / 2, y: 17 }, title(group))),
    borders(layout).map((x) => svg("text", { class: "nni", x, y: 17 }, "NNI")),
    layout.lanes.map((lane) => laneHead(layout, lane)));
}

// The longest form of the label that fits in `room`, or else its first word.
function labelFor(message, room) {
  const length = Math.floor(room / CHARACTER), { label, status } = message, first = label.split(" ")[0];
  const ambiguous = message.protocol === "sip" && status >= 200 && message.method !== "INVITE";
  const method = ambiguous ? ` (${message.method})` : "";
  const forms = [label + method, status < 300 ? first + method : label, label];
  const repeats = message.repeats ? ` ×${message.repeats + 1}` : "";
  return (forms.find((form) => form.length <= length) ?? shorten(first, 24)) + repeats;
}

function drawArrow(layout, message) {
  const from = layout.x.get(message.sender), to = layout.x.get(message.receiver), y = ROW - 7;
  const way = to > from ? 1 : -1;
  const shaft = from === to ? `M${from} ${y - 10}h22v10H${to + 6}` : `M${from} ${y}H${to - 6 * way}`;
  const place = from === to ? { x: from + 28, y: y - 1 } : { x: (from + to) / 2, y: y - 5 };
  return [
    svg("path", { class: classes("shaft", !message.request && "response"), d: shaft }),
    svg("path", { class: "tip", d: `M${to} ${y}l${-8 * way} -3.5v7z` }),
    svg("text", { class: classes("label", message.request && "request", from === to && "start"), ...place },
      labelFor(message, Math.abs(to - from) + layout.pitch / 3)),
  ];
}

// The sign beside a row: what matters most about it.
function flagFor(message, follow) {
  const change = follow && hopChanges(message).find((each) => each.key === follow);
  if (message.failures.length) return ["fail", "✕", "A check failed here"];
  if (message.broken) return ["fail", "!", "A broken rule should have acted here"];
  if (change) return [change.kind, SIGNS[change.kind], `${change.name} ${change.kind}`];
  if (differsFromTwin(message)) return ["differs", "≠", message.twin ? "The runs differ here" : "Only in this run"];
  return null;
}

function drawRow(layout, message, position, follow) {
  const flag = flagFor(message, follow);
  const refusal = message.protocol === "sip" && message.status >= 400 && ![401, 407].includes(message.status);
  const state = classes("row", message.protocol, refusal && "refusal",
    (message.failures.length || message.broken) && "failed", differsFromTwin(message) && "differs",
    follow && !flag && !valuesOf(message, follow).length && "dim");
  const description = `${message.label}, ${message.sender.name} to ${message.receiver.name}`;
  return (message.element = svg("g",
    { class: state, id: `m${message.id}`, role: "option", "aria-label": description,
      transform: `translate(0 ${position * ROW + 4})` },
    svg("rect", { class: "band", x: 0.5, width: layout.width - 1, height: ROW }),
    svg("text", { class: "small end", x: 30, y: 18 }, String(message.frame)),
    svg("text", { class: "small end", x: 72, y: 18 }, message.time.toFixed(message.time < 100 ? 3 : 1)),
    svg("text", { class: classes("small start", message.interface === "NNI" && "nni"), x: 79, y: 18 },
      message.interface !== "other" && message.interface),
    flag && svg("text", { class: `flag ${flag[0]}`, x: GUTTER + 3, y: 18 }, svg("title", {}, flag[2]), flag[1]),
    drawArrow(layout, message)));
}

// `messages` has null where the other run has a message and this one has none.
function drawRun(run, messages, room, follow) {
  const layout = layOut(run, messages, room), height = messages.length * ROW + 16;
  const upright = (name, x) => svg("line", { class: name, x1: x, x2: x, y2: height });
  return html("div", { class: "run" }, drawHeading(layout),
    svg("svg", { class: classes("rows", layout.narrow && "narrow"), width: layout.width, height },
      backdrop(layout, height),
      borders(layout).map((x) => upright("border", x)),
      layout.lanes.map((lane) => upright("rail", layout.x.get(lane))),
      messages.map((message, position) => message && drawRow(layout, message, position, follow))));
}

// Slide programs know no style sheets, so each element carries its own looks.
function copyWithLooks(element) {
  const looks = getComputedStyle(element), copy = element.cloneNode(false);
  const text = element.tagName === "text" ? ["font-size", "font-weight", "text-anchor"] : [];
  for (const name of ["id", "class", "role"]) copy.removeAttribute(name);
  for (const name of ["fill", "stroke", "stroke-width", "stroke-dasharray", "opacity", ...text])
    copy.setAttribute(name, looks.getPropertyValue(name).replace("rgba(0, 0, 0, 0)", "none"));
  for (const child of element.childNodes)
    copy.append(child.nodeType === Node.TEXT_NODE ? child.cloneNode() : copyWithLooks(child));
  return copy;
}

// The ladders as they are shown, without the selection, as the text of one SVG file.
function ladderFile() {
  const file = svg("svg", { "font-family": "Helvetica, Arial, sans-serif" });
  let x = 0, height = 0;
  byId("ladders").classList.add("saving");
  for (const [heads, rows] of [...document.querySelectorAll(".run")].map((run) => run.children)) {
    for (const [part, y] of [[heads, 0], [rows, HEADING]])
      file.append(svg("g", { transform: `translate(${x} ${y})` }, [...part.children].map(copyWithLooks)));
    x += rows.width.baseVal.value;
    height = HEADING + rows.height.baseVal.value;
  }
  byId("ladders").classList.remove("saving");
  return new XMLSerializer().serializeToString(fill(file, { width: x, height, viewBox: `0 0 ${x} ${height}` }, []));
}
