import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { api } from './wide/api';
import { app } from './wide/app';
import { command } from './wide/command';
import { SIZES, writeInputs } from './wide/inputs';
import { type Cost, costOf, type Meter } from './wide/meter';
import { openSchool } from './wide/school';

// npm run bench -- wide [small|large] [--only PATTERN]: each feature once, from a cold start. Needs Linux.
// PATTERN is tried on rows such as "api: Import notes". Choose that one too for the features that need notes.

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: { only: { type: 'string', default: '' } },
});
const sizes = (positionals.length > 0 ? positionals : Object.keys(SIZES)) as (keyof typeof SIZES)[];
const rows = new Map<string, Cost[]>();
const cells = ({ waitMs, cpuMs }: Cost) => [waitMs, cpuMs].map((ms) => (ms / 1000).toFixed(2)).join(' | ');

const meterFor =
  (way: string): Meter =>
  async (feature, work) => {
    const label = `${way}: ${feature}`;
    if (!new RegExp(values.only).test(label)) return;
    const cost = await costOf(work);
    rows.set(label, [...(rows.get(label) ?? []), cost]);
    console.error(`${label} | ${cells(cost)}`);
  };

for (const size of sizes) {
  if (!(size in SIZES)) throw new Error(`There is no "${size}". Choose small or large.`);
  const folder = mkdtempSync(join(tmpdir(), 'postil-bench-'));
  const inputs = await writeInputs(folder, size);
  const school = await openSchool(inputs);
  try {
    for (const [way, use] of Object.entries({ api, app, command })) await use(meterFor(way), inputs, school);
  } finally {
    await school.server.stop();
    rmSync(folder, { recursive: true, force: true });
  }
}

console.log(`| Feature | ${sizes.map((size) => `${size}: wait, s | CPU, s`).join(' | ')} |`);
for (const [label, costs] of rows) console.log(`| ${label} | ${costs.map(cells).join(' | ')} |`);
