import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { mkdir, readdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { totalmem } from 'node:os';
import { join, resolve } from 'node:path';
import { diskOf, folderSetting } from '@postil/system';
import { FileSource } from '@postil/zim/node';
import { inspectModel, type ModelFacts } from '../inspect-model';
import { type Machine, measureMemorySpeed } from '../machine-fit';
import { ModelError, modelIdOf, modelTitleOf } from '../manifest';

export interface InstalledModel extends ModelFacts {
  id: string;
  title: string;
  file: string;
  sizeBytes: number;
  /** Changes whenever the file does. */
  version: string;
  tokensPerSecond?: number;
}

/** Kept beside a model as FILE.json, and void once the file changes. */
interface Notes {
  version: string;
  sha256?: string;
  tokensPerSecond?: number;
  measuredAt?: number;
}

/** A model that was slow while the machine was busy gets another chance after this long. */
const SPEED_KEPT_MS = 3600_000;
/** The rest is for PostgreSQL, the archives' caches and the system. */
const MEMORY_SHARE = 0.7;

export async function inspectFile(file: string): Promise<ModelFacts> {
  const source = await FileSource.open(file);
  try {
    return await inspectModel(source);
  } finally {
    await source.close();
  }
}

export async function hashFile(file: string): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(file, { highWaterMark: 1 << 20 })) hash.update(chunk as Buffer);
  return hash.digest('hex');
}

/** The model files in a folder. One that is copied in by hand counts like one that was downloaded. */
export class ModelStore {
  readonly folder: string;
  readonly enginesFolder: string;
  private readonly facts = new Map<string, Promise<ModelFacts | Error>>();
  private readonly hashing = new Map<string, Promise<string>>();
  /** What could not be written, as in a read-only folder, still holds while this process lives. */
  private readonly unsaved = new Map<string, Notes>();
  private memorySpeed = 0;

  constructor(dataDir: string, env: NodeJS.ProcessEnv = process.env) {
    this.folder = folderSetting(env.POSTIL_MODELS_DIR) ?? resolve(dataDir, 'models');
    this.enginesFolder = folderSetting(env.POSTIL_ENGINES_DIR) ?? resolve(dataDir, 'engines');
  }

  /** Largest first. */
  async scan(): Promise<{ models: InstalledModel[]; problems: { file: string; reason: string }[] }> {
    const names = await readdir(this.folder).catch(() => []);
    const models = new Map<string, InstalledModel>();
    const problems: { file: string; reason: string }[] = [];
    for (const name of names.filter((each) => /^[^.].*\.(gguf|bin)$/i.test(each)).sort()) {
      const file = join(this.folder, name);
      const stats = await stat(file).catch(() => undefined);
      if (!stats) continue;
      const version = `${stats.size}-${Math.round(stats.mtimeMs)}`;
      if (!this.facts.has(file + version))
        this.facts.set(
          file + version,
          inspectFile(file).catch((error: Error) => error),
        );
      const facts = await this.facts.get(file + version)!;
      const id = modelIdOf(name);
      if (facts instanceof Error) problems.push({ file: name, reason: facts.message });
      else {
        const { tokensPerSecond, measuredAt = 0 } = await this.notesOf({ file, version });
        const isRecent = Math.abs(Date.now() - measuredAt) < SPEED_KEPT_MS;
        const model = { ...facts, id, title: modelTitleOf(id), file, version, sizeBytes: stats.size };
        models.set(id, { ...model, tokensPerSecond: isRecent ? tokensPerSecond : undefined });
      }
    }
    return { models: [...models.values()].sort((a, b) => b.sizeBytes - a.sizeBytes), problems };
  }

  async list(kind?: ModelFacts['kind']): Promise<InstalledModel[]> {
    return (await this.scan()).models.filter((model) => !kind || model.kind === kind);
  }

  async find(id: string): Promise<InstalledModel | undefined> {
    return (await this.list()).find((model) => model.id === id);
  }

  /** Where a new model of this name belongs. */
  async placeFor(id: string, kind?: ModelFacts['kind']): Promise<string> {
    await mkdir(this.folder, { recursive: true });
    return (await this.find(id))?.file ?? join(this.folder, `${id}.${kind === 'speech' ? 'bin' : 'gguf'}`);
  }

  async remove(id: string): Promise<void> {
    const model = await this.find(id);
    if (!model) throw new ModelError(`No model named "${id}" is installed.`);
    await rm(model.file);
    await rm(`${model.file}.json`, { force: true });
  }

  async sha256(model: InstalledModel): Promise<string> {
    const known = (await this.notesOf(model)).sha256;
    if (known) return known;
    const key = model.file + model.version;
    if (!this.hashing.has(key))
      this.hashing.set(
        key,
        this.hash(model).finally(() => this.hashing.delete(key)),
      );
    return this.hashing.get(key)!;
  }

  recordSpeed(model: InstalledModel, tokensPerSecond: number): Promise<void> {
    return this.note(model, { tokensPerSecond, measuredAt: Date.now() });
  }

  async note(model: InstalledModel, change: Partial<Notes>): Promise<void> {
    const notes = { ...(await this.notesOf(model)), ...change };
    const draft = `${model.file}.${process.pid}-${performance.now()}.tmp`;
    await writeFile(draft, JSON.stringify(notes))
      .then(() => rename(draft, `${model.file}.json`))
      .catch(() => this.unsaved.set(model.file, notes));
  }

  /** A busy moment makes memory look slow, so the best of all probes counts. */
  async machine({ probeAgain = false } = {}): Promise<Machine> {
    if (probeAgain || !this.memorySpeed)
      this.memorySpeed = Math.max(this.memorySpeed, Math.round(measureMemorySpeed()));
    return {
      memoryBytes: Math.round(MEMORY_SHARE * Math.min(totalmem(), process.constrainedMemory() || Infinity)),
      freeDiskBytes: (await diskOf(this.folder).catch(() => undefined))?.freeBytes ?? 0,
      bytesPerSecond: this.memorySpeed,
    };
  }

  private async hash(model: InstalledModel): Promise<string> {
    const sha256 = await hashFile(model.file);
    await this.note(model, { sha256 });
    return sha256;
  }

  private async notesOf({ file, version }: { file: string; version: string }): Promise<Notes> {
    const saved = await readFile(`${file}.json`, 'utf8')
      .then((text) => JSON.parse(text) as Notes | null)
      .catch(() => undefined);
    return [this.unsaved.get(file), saved].find((notes) => notes?.version === version) ?? { version };
  }
}
