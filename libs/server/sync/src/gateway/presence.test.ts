import { Presence } from './presence';

const ada = { origin: 1, user: { id: 'a', username: 'ada' } };
const adaAgain = { ...ada, origin: 3 };
const bob = { origin: 2, user: { id: 'b', username: 'bob' } };

function gateway() {
  const told: any[] = [];
  const replies: any[] = [];
  let frames = 0;
  const presence = new Presence({
    toSockets: () => frames++,
    toGateways: (entries) => told.push(...entries),
  });
  const say = (speaker: typeof ada, clientId: number, clock: number, state: unknown) =>
    presence.receive(speaker, [{ clientId, clock, state: JSON.stringify(state) }], {
      send: (message) => replies.push(message),
    });
  const present = () => {
    presence.broadcast();
    let text = '';
    presence.introduce({ sendFrame: (frame) => (text += frame) });
    return [...text.matchAll(/"username":"(\w+)"/g)].map((match) => match[1]);
  };
  return { presence, say, present, told, replies, frames: () => frames };
}

test('a flood of changes goes out as the latest alone', () => {
  const { say, present, told, frames } = gateway();
  for (let clock = 1; clock <= 1000; clock++) say(ada, 7, clock, { clock });
  expect(present()).toEqual(['ada']);
  expect(frames()).toBe(1);
  expect(told.map(({ clock }) => clock)).toEqual([1000]);
});

test('a socket speaks for one client only', () => {
  const { say, present } = gateway();
  for (let clientId = 1; clientId <= 100; clientId++) say(ada, clientId, 1, {});
  expect(present()).toEqual(['ada']);
});

test("a late copy of someone's state does not bring them back, or pass to its sender", () => {
  const { presence, say, present } = gateway();
  say(ada, 7, 1, {});
  presence.leave(ada.origin);
  say(bob, 7, 2, {});
  expect(present()).toEqual([]);
});

test('a device that returns with its old clock is told so, and its next state counts', () => {
  const { presence, say, present, replies } = gateway();
  say(ada, 7, 4, {});
  presence.leave(ada.origin);
  say(adaAgain, 7, 4, {});
  expect(replies).toMatchObject([{ entries: [{ clientId: 7, clock: 4, state: 'null' }] }]);
  say(adaAgain, 7, 5, {});
  expect(present()).toEqual(['ada']);
});

test('the end of a half-open socket does not clear the state of the one that took over', () => {
  const { presence, say, present } = gateway();
  say(ada, 7, 1, {});
  say(adaAgain, 7, 2, {});
  presence.leave(ada.origin);
  expect(present()).toEqual(['ada']);
});

test('of two claims on two gateways, the earlier wins on both', () => {
  const [first, second] = [gateway(), gateway()];
  first.say(ada, 7, 1, {});
  second.say(bob, 7, 99, {});
  expect([first.present(), second.present()]).toEqual([['ada'], ['bob']]);
  first.presence.hear(second.told);
  second.presence.hear(first.told.map((entry) => ({ ...entry, since: entry.since - 1 })));
  expect([first.present(), second.present()]).toEqual([['ada'], ['ada']]);
});

test('someone on a gateway that died expires', () => {
  const [dead, living] = [gateway(), gateway()];
  dead.say(ada, 7, 1, {});
  dead.presence.broadcast();
  living.presence.hear(dead.told);
  living.presence.expire(performance.now() + 20_000);
  expect(living.present()).toEqual(['ada']);
  living.presence.expire(performance.now() + 40_000);
  expect(living.present()).toEqual([]);
});
