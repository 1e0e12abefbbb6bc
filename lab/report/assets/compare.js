// Two runs of one flow: which message is which, and where they differ by more than chance.
const BY_CHANCE = /^(call-id|cseq|date|content-length|session-id|sip-etag|sip-if-match|sip-authenticate)$/;

// Without what differs between any two runs: tags, nonces, tokens, counters, ports and the lab's net.
function withoutChance(text, key) {
  if (BY_CHANCE.test(key)) return "";
  return text
    .replace(/\b(tag|branch|c?nonce|response|rspauth|opaque|icid-value|expires)=("[^"]*"|[^;,>\s]*)/gi, "$1")
    .replace(/\b127\.\d+\./g, "127.")
    .replace(/[\w-]{20,}(\.[\w-]+)*(?=\S*tokenized-by)|[0-9a-f]{8,}|\d{4,}/gi, "");
}

function pairingKey(message) {
  const { sender, receiver } = message;
  return [sender.role, sender.network, receiver.role, receiver.network, message.method, message.status].join();
}

// Makes the nth message of a kind in one run the twin of the nth in the other. Returns rows of
// [message of the first or null, message of the second or null].
function pairRuns(first, second) {
  const waiting = new Map();
  for (const message of second.messages) {
    if (!waiting.has(pairingKey(message))) waiting.set(pairingKey(message), []);
    waiting.get(pairingKey(message)).push(message);
  }
  for (const message of first.messages) {
    message.twin = waiting.get(pairingKey(message))?.shift();
    if (message.twin) message.twin.twin = message;
  }
  const loneFrom = (at) => {
    const rows = [];
    for (; second.messages[at] && !second.messages[at].twin; at++) rows.push([null, second.messages[at]]);
    return rows;
  };
  const rows = first.messages.map((m) => [[m, m.twin ?? null], ...(m.twin ? loneFrom(m.twin.at + 1) : [])]);
  return [...loneFrom(0), ...rows.flat()];
}

// What this message has that its twin has not, and the other way round.
function twinChanges(message) {
  return (message.twinChanges ??= message.twin ? changesBetween(message.twin, message, withoutChance) : []);
}

function differsFromTwin(message) {
  return data.runs.length > 1 && (!message.twin || twinChanges(message).length > 0);
}
