import { cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { apps } from './sync/apps';
import type { Contender, School, StartContender } from './sync/contender';
import { makeAuthors, type Author } from './sync/highlights';
import { hocuspocus } from './sync/hocuspocus';
import { flood, quiet, steady, writes } from './sync/load';
import { postil } from './sync/postil';
import { crash, idleSockets, newcomer, reconnect } from './sync/scenes';

// npm run bench -- sync [PART ...] [--only CONTENDER ...]. Linux only: it reads /proc.

type Figures = Record<string, number>;
interface Part extends School {
  /** Highlights for each member. */
  each: number;
  /** Set where the peer does no such work: it has no index, and acknowledges an edit without storing it. */
  hasNoPeer?: true;
  measure(contender: Contender, authors: Author[]): Promise<Figures>;
}

const crowd = { layers: 400, members: 25 };
const parts: Record<string, Part> = {
  steady: { layers: 34, members: 30, each: 100, measure: steady },
  apps: { layers: 34, members: 30, each: 60, measure: apps(false), hasNoPeer: true },
  'all-apps': { layers: 34, members: 30, each: 60, measure: apps(true), hasNoPeer: true },
  flood: { layers: 34, members: 30, each: 100, measure: flood },
  crash: { layers: 1, members: 1, each: 300, measure: crash },
  quiet: { layers: 1, members: 30, each: 8, measure: quiet },
  sockets: { ...crowd, each: 0, measure: (contender) => idleSockets(contender, crowd) },
  reconnect: { layers: 40, members: 25, each: 21, measure: reconnect },
  newcomer: { layers: 1, members: 25, each: 400, measure: newcomer },
  'newcomer-large': { layers: 1, members: 25, each: 4000, measure: newcomer },
  writes: { layers: 1000, members: 1, each: 40, measure: writes, hasNoPeer: true },
};

const contenders: Record<string, StartContender> = {
  postil,
  hocuspocus: hocuspocus(),
  // Not its default, but the nearest that it has to Postil's tick.
  'hocuspocus-50ms': hocuspocus({ flushDelay: 50 }),
};

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: { only: { type: 'string', multiple: true, default: ['postil', 'hocuspocus'] } },
});
for (const [chosen, known] of [
  [positionals, parts],
  [values.only, contenders],
] as const) {
  const unknown = chosen.find((name) => !(name in known));
  if (unknown) throw new Error(`There is no "${unknown}". Choose from: ${Object.keys(known).join(', ')}.`);
}

const shown = (value: number) => value.toLocaleString('en', { maximumSignificantDigits: 3 });
const row = (cells: string[]) =>
  console.log(`| ${cells.map((cell, index) => (index ? cell.padStart(15) : cell.padEnd(48))).join(' | ')} |`);

console.log(
  `${cpus().length} × ${cpus()[0].model}, ${shown(totalmem() / 1e9)} GB, Node ${process.version}\n`,
);
row(['', ...values.only, 'first ÷ second']);
for (const name of positionals.length > 0 ? positionals : Object.keys(parts)) {
  const { layers, members, each, measure, hasNoPeer } = parts[name];
  const authors = each > 0 ? makeAuthors(layers, members, each) : [];
  const results: Figures[] = [];
  for (const contenderName of hasNoPeer ? ['postil'] : values.only) {
    // Two more members than there are authors, to be the newcomer or the apps.
    const contender = await contenders[contenderName]({ layers, members: members + 2 });
    globalThis.gc?.();
    results.push(await measure(contender, authors).finally(() => contender.stop()));
    console.error(`${name}, ${contenderName}: ${Object.values(results.at(-1)!).map(shown).join(' ')}`);
  }
  const sizes = authors.flatMap(({ highlights }) => highlights.map(({ update }) => update.length));
  const bytes = sizes.reduce((sum, size) => sum + size, 0) / sizes.length;
  row([`**${name}**${bytes ? ` (${shown(bytes)} bytes a highlight)` : ''}`, ...results.map(() => ''), '']);
  for (const label of Object.keys(results[0])) {
    const figures = results.map((result) => result[label]);
    row([label, ...figures.map(shown), figures[1] ? (figures[0] / figures[1]).toFixed(2) : '']);
  }
}
