import { modelIdOf, parseManifest, shortfallOf, sustained } from '@postil/models';
import { Download, FileUp, Pause, Trash2 } from 'lucide-react';
import { type ReactNode, useCallback, useEffect, useState } from 'react';
import { deviceModels } from '../../data/device/stored-models';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { useStore } from '../../lib/store';
import { useLoaded } from '../../lib/use-loaded';
import { FileButton, IconButton } from '../../ui/Button';
import { Notice } from '../../ui/Notice';
import { useTask } from '../../ui/use-task';
import { canRunModels, copyModel, type Fetching, fetchModel, probeDevice } from './device-models';
import { removeModel } from './model-files';
import { ModelRow } from './ModelRow';

export function DeviceModels(): ReactNode {
  const { api } = useProfile();
  const held = useStore(deviceModels);
  const task = useTask();
  const machine = useLoaded(probeDevice).value;
  const mirror = useLoaded(
    useCallback(async () => parseManifest(await api.get('api/inference/models')).models, [api]),
  );
  const [running, setRunning] = useState<{ id: string; stop: AbortController }>();
  const [progress, setProgress] = useState(0);
  useEffect(() => () => running?.stop.abort(), [running]);

  const offered = (mirror.value ?? []).filter(({ kind }) => kind === 'chat');
  const rows = [...held, ...offered.filter(({ id }) => !held.some((model) => model.id === id))].sort(
    (a, b) => b.sizeBytes - a.sizeBytes,
  );
  const best = machine && sustained(rows, machine, false)[0];

  function start(id: string, work: (fetching: Fetching) => Promise<void>): void {
    const stop = new AbortController();
    setRunning({ id, stop });
    setProgress(0);
    task.run(() =>
      work({ signal: stop.signal, onProgress: (fraction) => setProgress(Math.floor(fraction * 200) / 200) })
        .catch((error: unknown) => {
          if (!stop.signal.aborted) throw error;
        })
        .finally(() => setRunning(undefined)),
    );
  }

  if (!canRunModels())
    return (
      <Notice>{t('This browser cannot run a model. Quotations and the server’s models still work.')}</Notice>
    );
  return (
    <>
      <p className="muted">
        {t('A model on this device answers with no network. Without one, answers here are quotations.')}
      </p>
      {rows.length > 0 && (
        <ul className="divided">
          {rows.map((model) => {
            const isWhole = 'isWhole' in model && model.isWhole;
            const entry = offered.find(({ id }) => id === model.id);
            const isRunning = running?.id === model.id;
            return (
              <ModelRow
                key={model.id}
                title={model.title}
                sizeBytes={model.sizeBytes}
                detail={
                  isWhole
                    ? t('On this device')
                    : 'isWhole' in model
                      ? t('Partly downloaded')
                      : t('On the school’s server')
                }
                recommended={model === best}
                shortfall={machine && shortfallOf(model, machine, isWhole)}
                progress={isRunning ? progress : undefined}
              >
                {isRunning && (
                  <IconButton icon={Pause} label={t('Pause')} onClick={() => running.stop.abort()} />
                )}
                {!isRunning && !isWhole && entry && (
                  <IconButton
                    icon={Download}
                    label={t('Download {model} to this device', { model: model.title })}
                    disabled={task.busy}
                    onClick={() => start(model.id, (fetching) => fetchModel(api, entry, fetching))}
                  />
                )}
                {!isRunning && 'isWhole' in model && (
                  <IconButton
                    icon={Trash2}
                    label={t('Remove {model} from this device', { model: model.title })}
                    disabled={task.busy}
                    onClick={() => task.run(() => removeModel(model.id))}
                  />
                )}
              </ModelRow>
            );
          })}
        </ul>
      )}
      {mirror.value && offered.length === 0 && (
        <p className="muted small">{t('The server has no model to download.')}</p>
      )}
      {!!mirror.error && <p className="muted small">{t('The server’s models cannot be listed now.')}</p>}
      <Notice warning>{task.error}</Notice>
      <div className="row">
        <FileButton
          icon={FileUp}
          disabled={task.busy}
          onFile={(file) => start(modelIdOf(file.name), (fetching) => copyModel(file, fetching))}
        >
          {t('Add a GGUF file')}
        </FileButton>
      </div>
    </>
  );
}
