import type { ModelState } from '@postil/api-schema';
import { type AddOn, addOnAdvice, hasAddOn, installAddOn, ModelStore } from '@postil/models/node';
import { formatSize, parseSize } from '@postil/planner';
import { describeModels, installModel } from '@postil/server/inference';
import { dataDirOf } from '@postil/server/platform/installation';
import { print, printable } from '../output';

export interface StoreFlags {
  dataDir?: string;
  json?: boolean;
}

export interface AddFlags extends StoreFlags {
  mirror?: string;
  budget?: string;
  sha256?: string;
}

const SHORTFALLS = {
  memory: 'too large for the memory',
  disk: 'too large for the disk',
  speed: 'too slow here',
};

const storeOf = ({ dataDir }: StoreFlags): ModelStore => new ModelStore(dataDirOf(dataDir));

function lineOf({
  id,
  kind,
  quantisation,
  sizeBytes,
  state,
  recommended,
  shortfall,
  tokensPerSecond,
}: ModelState): string {
  const remarks = [
    state === 'installed' && 'installed',
    recommended && 'recommended',
    shortfall && SHORTFALLS[shortfall],
    tokensPerSecond !== undefined && `${tokensPerSecond.toFixed(1)} tokens a second`,
  ];
  const columns = [id.padEnd(22), kind.padEnd(9), quantisation.padEnd(5), formatSize(sizeBytes).padStart(9)];
  return `${columns.join('  ')}  ${remarks.filter(Boolean).join(', ')}`.trimEnd();
}

export async function list(flags: StoreFlags): Promise<void> {
  const found = await describeModels(storeOf(flags));
  if (flags.json) return print(`${JSON.stringify(found)}\n`);
  const { machine, engines, models, problems } = found;
  const installed = Object.entries(engines).flatMap(([name, isThere]) => (isThere ? [name] : []));
  const lines = [
    `Memory for a model: ${formatSize(machine.memoryBytes)}, at ${formatSize(machine.bytesPerSecond)} a second`,
    `Free disk: ${formatSize(machine.freeDiskBytes)}`,
    `Engines installed: ${installed.join(', ') || 'none'}`,
    '',
    ...models.map(lineOf),
    ...problems.map(({ file, reason }) => `${printable(file)}: ${reason}`),
  ];
  await print(`${lines.join('\n')}\n`);
}

export async function add(source: string | undefined, flags: AddFlags): Promise<void> {
  const store = storeOf(flags);
  const maxBytes = flags.budget === undefined ? undefined : parseSize(flags.budget);
  if (flags.sha256 !== undefined && !/^[0-9a-f]{64}$/i.test(flags.sha256))
    throw new Error('--sha256 must be 64 hexadecimal digits.');
  const fitting = async (): Promise<ModelState | undefined> =>
    (await describeModels(store)).models.find(
      ({ kind, shortfall, sizeBytes }) =>
        kind === 'chat' && !shortfall && sizeBytes <= (maxBytes ?? Infinity),
    );
  const chosen = source === undefined ? await fitting() : undefined;
  if (chosen?.state === 'installed') return print(`${chosen.id} is installed already.\n`);
  const wanted = source ?? chosen?.id;
  if (wanted === undefined)
    throw new Error('No model fits this machine and budget; answers will be quotations.');

  const { isTTY } = process.stderr;
  const model = await installModel(store, wanted, {
    ...flags,
    maxBytes,
    onProgress({ phase, doneBytes, totalBytes }) {
      if (isTTY)
        process.stderr.write(`\r\x1b[K${phase} ${formatSize(doneBytes)} of ${formatSize(totalBytes ?? 0)}`);
    },
  }).finally(() => isTTY && process.stderr.write('\r\x1b[K'));
  await print(`Installed ${model.id} (${model.quantisation}, ${formatSize(model.sizeBytes)}).\n`);
  const engine = model.kind === 'speech' ? 'whisper' : 'llama';
  if (!hasAddOn(store.enginesFolder, engine)) console.error(addOnAdvice(engine));
}

export const remove = (id: string, flags: StoreFlags): Promise<void> => storeOf(flags).remove(id);

export async function addEngine(name: AddOn, flags: StoreFlags): Promise<void> {
  const { enginesFolder } = storeOf(flags);
  if (!hasAddOn(enginesFolder, name)) await installAddOn(enginesFolder, name);
  await print(`The ${name} engine is installed in ${enginesFolder}.\n`);
}
