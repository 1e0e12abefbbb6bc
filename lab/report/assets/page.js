// The page's state lives in its address, so that every view has a link: #m=12&nni=1&follow=path
const data = JSON.parse(byId("data").textContent);
const messagesById = new Map();
const view = { state: null, drawn: null, rows: [], shown: [], selected: null };

function connect(run, prefix) {
  run.messages.forEach((message, at) => {
    const sameFrame = run.messages[at - 1]?.frame === message.frame;
    Object.assign(message, {
      run, at, failures: [], part: sameFrame ? run.messages[at - 1].part + 1 : 0,
      sender: run.lanes[message.from], receiver: run.lanes[message.to],
      previous: run.messages[message.before], counterpart: run.messages[message.answers],
      broken: message.rules.some((note) => note.startsWith("!")),
    });
    message.id = `${prefix}${message.frame}${message.part ? `.${message.part}` : ""}`;
    messagesById.set(message.id, message);
    if (message.previous) message.previous.next ??= message;
    if (message.counterpart) message.counterpart.counterpart = message;
  });
}

// In a case, registrations are only the preamble, unless a check or a broken rule is about one.
function defaultState() {
  const messages = data.runs[0].messages, judged = data.checks.map((check) => messages[check.at]).filter(Boolean);
  const needed = !data.checks.length || !messages.some((message) => !message.preamble && message.protocol === "sip") ||
    (judged.length > 0 && judged.every((message) => message.preamble)) ||
    messages.some((message) => message.preamble && message.failures.length);
  return { m: "", nni: "", preamble: needed ? "1" : "", trying: "1", dialog: "", follow: "", find: "" };
}

function addressOf(changes) {
  const entries = Object.entries({ ...view.state, ...changes }).filter(([name, value]) => value !== defaults[name]);
  return `#${new URLSearchParams(entries)}`;
}

function passes(message, state) {
  return (!state.nni || message.interface === "NNI") && (state.preamble || !message.preamble) &&
    (state.trying || message.protocol !== "sip" || message.status !== 100) &&
    (!state.dialog || message.dialog === state.dialog || message.twin?.dialog === state.dialog) &&
    (!state.find || message.text.toLowerCase().includes(state.find.toLowerCase()));
}

// A link to a message opens whichever filter would hide it.
function widenedFor(message, state) {
  const open = { nni: "", preamble: "1", trying: "1", dialog: "", find: "" };
  const hiding = Object.keys(open).filter((name) => !passes(message, { ...open, [name]: state[name] }));
  return { ...state, ...Object.fromEntries(hiding.map((name) => [name, open[name]])) };
}

function drawLadders() {
  const pane = byId("ladders"), room = (pane.offsetWidth - 18) / data.runs.length;
  const rows = view.rows.filter((row) => row.some((message) => message && passes(message, view.state)));
  view.shown = rows.map((row) => row.find(Boolean));
  pane.replaceChildren(...(rows.length
    ? data.runs.map((run, at) => drawRun(run, rows.map((row) => row[at]), room, view.state.follow))
    : [html("p", { class: "soft" }, "No message passes these filters.")]));
  byId("count").textContent = `${rows.length} of ${view.rows.length} messages`;
}

function scrollToRow(element) {
  const pane = byId("ladders"), frame = pane.getBoundingClientRect();
  const row = element.querySelector(".shaft").getBoundingClientRect();
  const above = row.top - (frame.top + HEADING + ROW), below = row.bottom - (frame.top + pane.clientHeight - ROW);
  const outside = Math.min(above, 0) + Math.max(below, 0);
  // A step only keeps the row in view; a jump puts it in the middle.
  pane.scrollTop += Math.abs(outside) > 2 * ROW ? (above + below) / 2 : outside;
  if (row.left > frame.right - 60 || row.right < frame.left) pane.scrollLeft += row.left - frame.left - GUTTER;
}

function drawSelection() {
  const message = view.selected;
  for (const row of document.querySelectorAll(".row.selected")) row.classList.remove("selected");
  for (const each of [message, message?.twin]) each?.element?.classList.add("selected");
  byId("detail").replaceChildren(drawDetail(message, view.state.follow));
  byId("detail").scrollTop = 0;
  if (!message) return;
  byId("ladders").setAttribute("aria-activedescendant", message.element.id);
  scrollToRow(message.element);
  if (data.runs.length === 1) document.querySelector(".wire .failed")?.scrollIntoView({ block: "nearest" });
}

function isNotable(message) {
  return message.failures.length > 0 || message.broken || differsFromTwin(message);
}

function firstToShow() {
  return view.shown.find((message) => message.failures.length) ?? view.shown.find((message) => message.broken) ??
    view.shown.find(isNotable) ?? view.shown.find((message) => message.rules.length) ?? view.shown[0];
}

function show() {
  view.state = { ...defaults, ...Object.fromEntries(new URLSearchParams(location.hash.slice(1))) };
  view.state.follow = view.state.follow.toLowerCase();
  view.selected = messagesById.get(view.state.m);
  if (view.selected) view.state = widenedFor(view.selected, view.state);
  for (const name of ["nni", "preamble", "trying"]) byId(name).checked = Boolean(view.state[name]);
  for (const name of ["dialog", "follow", "find"]) byId(name).value = view.state[name];
  const wanted = JSON.stringify([{ ...view.state, m: "" }, byId("ladders").offsetWidth]);
  if (wanted !== view.drawn) drawLadders();
  view.drawn = wanted;
  view.selected ??= firstToShow();
  drawSelection();
}

// Stepping through messages should not fill the browser's history.
function change(changes) {
  const hidden = !("m" in changes) && view.selected && !passes(view.selected, { ...view.state, ...changes });
  history.replaceState(null, "", addressOf({ m: hidden ? "" : view.selected?.id ?? "", ...changes }));
  show();
}

function select(message) {
  if (message) change({ m: message.id });
}

function position() {
  return view.shown.findIndex((message) => message === view.selected || message === view.selected?.twin);
}

function step(count) {
  select(view.shown[Math.max(0, Math.min(view.shown.length - 1, position() + count))]);
}

function saveLadder() {
  const address = URL.createObjectURL(new Blob([ladderFile()], { type: "image/svg+xml" }));
  html("a", { href: address, download: `${data.title}.svg` }).click();
}

const toggle = (name) => change({ [name]: view.state[name] ? "" : "1" });
const KEYS = new Map(Object.entries({
  ArrowDown: () => step(1), j: () => step(1), ArrowUp: () => step(-1), k: () => step(-1),
  PageDown: () => step(15), PageUp: () => step(-15), Home: () => step(-Infinity), End: () => step(Infinity),
  ArrowRight: () => select(view.selected?.next), ArrowLeft: () => select(view.selected?.previous),
  r: () => select(view.selected?.counterpart),
  f: () => select([...view.shown.slice(position() + 1), ...view.shown].find(isNotable)),
  n: () => toggle("nni"), p: () => toggle("preamble"),
  d: () => change({ dialog: view.state.dialog ? "" : view.selected?.dialog ?? "" }),
  "/": () => byId("find").focus(), s: saveLadder, t: toggleTheme, "?": () => byId("help").showModal(),
}));

function onKey(event) {
  const typing = event.target.matches("input[type=search], select, dialog *");
  const scrolling = event.target === byId("detail") && event.key.length > 1;
  if (event.key === "Escape" || (event.key === "Enter" && event.target === byId("find"))) byId("ladders").focus();
  if (typing || scrolling || event.ctrlKey || event.metaKey || event.altKey || !KEYS.has(event.key)) return;
  event.preventDefault();
  KEYS.get(event.key)();
}

function drawCheck(check) {
  const message = data.runs[0].messages[check.at];
  const button = html("button", { disabled: message ? null : "", title: check.detail },
    html("span", { class: `verdict ${check.verdict}` }, check.verdict), " ", html("strong", {}, check.id),
    message && check.verdict !== "inconclusive"
      ? html("span", { class: "soft" }, ` ${message.label}, frame ${message.frame}`)
      : check.verdict !== "pass" && ` ${check.detail}`);
  button.addEventListener("click", () => select(message));
  return html("li", {}, button);
}

function drawChecks() {
  const order = ["fail", "inconclusive", "pass"];
  const counts = order.map((verdict) => [data.checks.filter((check) => check.verdict === verdict).length, verdict]);
  const checks = [...data.checks].sort((a, b) => order.indexOf(a.verdict) - order.indexOf(b.verdict));
  const open = data.runs.length === 1 && checks.some((check) => check.verdict !== "pass");
  Object.assign(byId("checks"), { hidden: !checks.length, open });
  const tally = counts.filter(([count]) => count).map((pair) => pair.join(" ")).join(", ");
  byId("checks").firstChild.append(`Checks: ${tally}`);
  fill(byId("checks").lastChild, {}, checks.map(drawCheck));
}

function fillMenus() {
  const dialogs = new Map(), headers = new Map();
  for (const message of data.runs[0].messages.filter((each) => each.protocol === "sip")) {
    if (!dialogs.has(message.dialog))
      dialogs.set(message.dialog, `${message.method} from ${message.sender.name}, frame ${message.frame}`);
    for (const [key, { name }] of fieldsOf(message)) headers.set(key, name);
  }
  const options = (entries) => entries.map(([value, text]) => html("option", { value }, shorten(text, 70)));
  fill(byId("dialog"), {}, options([...dialogs]));
  fill(byId("follow"), {}, options([...headers].sort()));
}

function drawTop() {
  byId("title").textContent = data.title;
  const summary = data.protection ? `[${data.protection}] ${data.summary}` : data.summary;
  Object.assign(byId("summary"), { textContent: summary, title: summary });
  Object.assign(byId("verdict"),
    { hidden: !data.verdict, textContent: data.verdict, className: `verdict ${data.verdict}` });
  for (const [id, href] of [["index-link", data.index], ["capture-link", data.capture]])
    if (href) Object.assign(byId(id), { hidden: false, href });
  for (const text of data.runs.flatMap((run) => run.warnings))
    byId("warnings").append(html("p", { class: "warning" }, text));
  document.querySelector("main").classList.toggle("beside", data.runs.length > 1);
}

function listen() {
  for (const name of ["nni", "preamble", "trying"]) byId(name).addEventListener("change", () => toggle(name));
  for (const name of ["dialog", "follow", "find"])
    byId(name).addEventListener("input", () => change({ [name]: byId(name).value }));
  byId("ladders").addEventListener("click",
    (event) => select(messagesById.get(event.target.closest(".row")?.id.slice(1))));
  byId("save").addEventListener("click", saveLadder);
  byId("keys").addEventListener("click", KEYS.get("?"));
  addEventListener("keydown", onKey);
  addEventListener("hashchange", show);
  addEventListener("resize", show);
}

data.runs.forEach((run, at) => connect(run, at ? "b" : ""));
for (const check of data.checks)
  if (check.verdict === "fail") data.runs[0].messages[check.at]?.failures.push(check);
view.rows = data.runs.length > 1 ? pairRuns(...data.runs) : data.runs[0].messages.map((message) => [message]);
const defaults = defaultState();
drawTop();
drawChecks();
fillMenus();
listen();
show();
byId("ladders").focus();
