// Preloaded into a server, its threads and its child processes. It notes where each tries to go, and changes nothing.
/* eslint-disable @typescript-eslint/no-require-imports -- --require takes CommonJS */
const dgram = require('node:dgram');
const dns = require('node:dns');
const { appendFileSync } = require('node:fs');
const net = require('node:net');
const { syncBuiltinESMExports } = require('node:module');

const log = (entry) =>
  appendFileSync(process.env.TRAFFIC_LOG, `${JSON.stringify({ pid: process.pid, ...entry })}\n`);

function watch(owner, method, describe) {
  const original = owner[method];
  owner[method] = function (...args) {
    log({ kind: method, ...describe(...args) });
    return original.apply(this, args);
  };
}

// Every TCP client ends here, TLS and fetch included. Node's own callers pass their arguments as one array.
watch(net.Socket.prototype, 'connect', (...args) => {
  const [first, second] = args.flat();
  if (typeof first === 'object')
    return { host: first.path ? undefined : (first.host ?? 'localhost'), port: Number(first.port) };
  if (Number.isNaN(Number(first))) return {};
  return { host: typeof second === 'string' ? second : 'localhost', port: Number(first) };
});
for (const method of ['connect', 'send']) watch(dgram.Socket.prototype, method, () => ({ host: 'UDP' }));
for (const owner of [dns, dns.promises, dns.Resolver.prototype, dns.promises.Resolver.prototype]) {
  for (const method of Object.keys(owner).filter((name) => /^(lookup|resolve|reverse)/.test(name)))
    watch(owner, method, (host) => ({ host }));
}
syncBuiltinESMExports();
log({ kind: 'start', script: process.argv[1] });
