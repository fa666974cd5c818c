import assert from "node:assert/strict";
import { beforeEach, mock, test } from "node:test";
import { BUSY, Channel, Latest, UNREACHABLE, patiently } from "../../assets/scripts/replies.js";

let now = 0;
mock.timers.enable({ apis: ["setTimeout"] });
mock.method(performance, "now", () => now);
beforeEach(() => (now = 0));

const turn = () => new Promise(setImmediate);

async function pass(milliseconds) {
  now += milliseconds;
  mock.timers.tick(milliseconds);
  await turn();
}

/** A channel whose server answers a wish when the test says so. */
function channelWith(pace) {
  const [sent, shown, waiting] = [[], [], new Map()];
  const send = (wish, signal) => (sent.push(wish), new Promise((resolve) => waiting.set(wish, { resolve, signal })));
  const channel = new Channel(send, (reply, isCurrent) => shown.push(isCurrent ? `${reply}!` : reply), pace);
  const answer = async (wish, reply = wish) => (waiting.get(wish).resolve(reply), turn());
  return { channel, sent, shown, answer, waiting };
}

test("a drag shows every reply, skips the wishes in between, and ends on the last", async () => {
  const { channel, sent, shown, answer } = channelWith();
  for (const wish of "abcd") channel.want(wish);
  await answer("a");
  await answer("d");
  channel.want("d");
  assert.deepEqual(sent, ["a", "d"]);
  assert.deepEqual(shown, ["a", "d!"]);
});

test("of two requests in flight, the older never replaces the newer", async () => {
  const { channel, sent, shown, answer } = channelWith({ overlap: true });
  channel.want("a");
  await pass(30);
  await answer("a");
  channel.want("b");
  await pass(15);
  for (const wish of "cd") channel.want(wish);
  assert.deepEqual(sent, ["a", "b", "c"]);
  await answer("c");
  await answer("b");
  await answer("d");
  assert.deepEqual(shown, ["a!", "c", "d!"]);
});

test("requests do not overlap while the server is slow", async () => {
  const { channel, sent, answer } = channelWith({ overlap: true });
  channel.want("a");
  await pass(30);
  await answer("a");
  channel.want("b");
  await pass(500);
  channel.want("c");
  assert.deepEqual(sent, ["a", "b"]);
});

test("a drag that returns to an earlier wish asks for it again", async () => {
  const { channel, shown, answer } = channelWith();
  for (const wish of "aba") (channel.want(wish), await answer(wish));
  assert.deepEqual(shown, ["a!", "b!", "a!"]);
});

test("once a drag is over, nothing that was on its way is shown", async () => {
  const { channel, shown, answer, waiting } = channelWith();
  channel.want("a");
  channel.want(null);
  await answer("a");
  assert.ok(waiting.get("a").signal.aborted);
  assert.deepEqual(shown, []);
});

test("a failed request shows nothing and does not stop the next", async () => {
  const { channel, shown, answer } = channelWith();
  for (const wish of "ab") channel.want(wish);
  await answer("a", null);
  await answer("b");
  assert.deepEqual(shown, ["b!"]);
});

test("a resting channel waits in proportion to its last request", async () => {
  const { channel, sent, answer } = channelWith({ rest: 7 });
  for (const wish of "ab") channel.want(wish);
  await pass(100);
  await answer("a");
  await pass(699);
  assert.deepEqual(sent, ["a"]);
  await pass(1);
  assert.deepEqual(sent, ["a", "b"]);
});

test("a callback's reply is dropped once a newer request has left, whichever returns first", async () => {
  const [latest, finish] = [new Latest(), {}];
  const run = (name, reply) => latest.run(name, () => new Promise((resolve) => (finish[reply] = () => resolve(reply))));
  const replies = [run("plane", "old"), run("table", "other"), run("plane", "new")];
  finish.old();
  await turn();
  finish.new();
  finish.other();
  assert.deepEqual(await Promise.all(replies), [null, "other", "new"]);
});

test("a request is repeated until it is answered, and obeys Retry-After", async () => {
  const busy = () => new Response(null, { status: 503, headers: { "Retry-After": "2" } });
  const [outcomes, reports] = [[busy(), busy(), null, new Response("", { status: 400 })], []];
  const request = async () => outcomes.shift() ?? Promise.reject(new TypeError("no connection"));
  const reply = patiently(request, new AbortController().signal, (trouble) => reports.push(trouble));
  await turn();
  await pass(1400);
  assert.equal(outcomes.length, 3);
  for (let tries = 0; tries < 3; tries++) await pass(4000);
  assert.equal((await reply).status, 400);
  assert.deepEqual(reports, [BUSY, UNREACHABLE]);
});

test("a request that is given up is not repeated", async () => {
  const [flight, request] = [new AbortController(), mock.fn(async () => new Response(null, { status: 502 }))];
  const reply = patiently(request, flight.signal, () => flight.abort());
  await turn();
  await pass(4000);
  assert.equal(await reply, null);
  assert.equal(request.mock.callCount(), 1);
});
