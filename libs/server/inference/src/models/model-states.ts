import type { InferenceSettings, ModelState } from '@postil/api-schema';
import { KNOWN_MODELS, shortfallOf, sustained } from '@postil/models';
import { hasAddOn, type ModelStore } from '@postil/models/node';

/** The probe's findings: every known or installed model, and whether this machine sustains it. */
export async function describeModels(
  store: ModelStore,
  probeAgain = false,
): Promise<Omit<InferenceSettings, 'server' | 'cloud'>> {
  const [{ models: installed, problems }, probed] = await Promise.all([
    store.scan(),
    store.machine({ probeAgain }),
  ]);
  // A model that has really run says more about the next one than the probe of memory does.
  const [measured] = installed.filter(({ kind, tokensPerSecond }) => kind === 'chat' && tokensPerSecond);
  const bound =
    measured && measured.sizeBytes > 100e6 ? measured.sizeBytes * measured.tokensPerSecond! : Infinity;
  const machine = { ...probed, bytesPerSecond: Math.min(probed.bytesPerSecond, bound) };
  const available = KNOWN_MODELS.filter(({ id }) => !installed.some((model) => model.id === id));
  const [best] = [...sustained(installed, machine, true), ...sustained(available, machine, false)]
    .filter(({ kind }) => kind === 'chat')
    .sort((a, b) => b.sizeBytes - a.sizeBytes);
  const models = [...installed, ...available].map((model): ModelState => {
    const { id, title, kind, quantisation, sizeBytes } = model;
    const isInstalled = 'file' in model;
    return {
      ...{ id, title, kind, quantisation, sizeBytes },
      state: isInstalled ? 'installed' : 'available',
      recommended: model === best,
      shortfall: shortfallOf(model, machine, isInstalled),
      tokensPerSecond: isInstalled ? model.tokensPerSecond : undefined,
    };
  });
  models.sort((a, b) => a.kind.localeCompare(b.kind) || b.sizeBytes - a.sizeBytes);
  const engines = {
    llama: hasAddOn(store.enginesFolder, 'llama'),
    whisper: hasAddOn(store.enginesFolder, 'whisper'),
  };
  return { machine, engines, models, problems };
}
