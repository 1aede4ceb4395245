import type { InferenceSettings, InferenceSettingsChange, ModelState } from '@postil/api-schema';
import { Download, Trash2, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { useProfile } from '../../data/session/profile';
import { useApi } from '../../data/use-api';
import { msg, rich, t, translateMessage } from '../../i18n';
import { formatBytes } from '../../i18n/format';
import { Button, IconButton } from '../../ui/Button';
import { FormDialogButton } from '../../ui/Dialog';
import { Failure, Loading } from '../../ui/EmptyState';
import { Field } from '../../ui/Field';
import { Notice } from '../../ui/Notice';
import { useTask } from '../../ui/use-task';
import { KeyField, keyFrom } from './KeyField';
import { ModelRow } from './ModelRow';

const ROUTE = 'api/admin/inference';
const POLL_MS = 1500;
const PURPOSES: Record<ModelState['kind'], string> = {
  chat: msg('Writes answers'),
  embedding: msg('Finds passages by meaning'),
  speech: msg('Transcribes voice notes'),
};

/** The admin's part: the server's own models, a model server, and leave to use the cloud. */
export function ServerModels({ onChanged }: { onChanged(): void }): ReactNode {
  const { api } = useProfile();
  const task = useTask();
  const {
    value: settings,
    error,
    reload,
  } = useApi<InferenceSettings>(ROUTE, {
    againMs: ({ models }) => (models.some(({ state }) => state === 'downloading') ? POLL_MS : undefined),
  });

  if (error)
    return (
      <Failure error={error} offline={t('Connect to the server to see its settings.')} onRetry={reload} />
    );
  if (!settings) return <Loading label={t('Loading')} />;
  const { machine, engines, models, problems, server, cloud } = settings;
  const send = (method: string, path: string, body?: object): Promise<void> =>
    api
      .send(method, ROUTE + path, body)
      .then(reload)
      .then(onChanged);
  const change = (body: InferenceSettingsChange): Promise<void> => send('PATCH', '', body);
  const lacking = (['llama', 'whisper'] as const).filter(
    (engine) =>
      !engines[engine] &&
      models.some(
        ({ state, kind }) => state === 'installed' && (kind === 'speech') === (engine === 'whisper'),
      ),
  );

  return (
    <>
      <section className="panel stack">
        <h2>{t('On the school’s server')}</h2>
        <p className="muted">
          {t(
            'A model may use {memory} of memory, and {disk} of disk is free. Postil uses the largest installed model that is fast enough.',
            {
              memory: formatBytes(machine.memoryBytes),
              disk: formatBytes(machine.freeDiskBytes),
            },
          )}
        </p>
        {lacking.map((engine) => (
          <Notice key={engine} warning>
            {rich('A model is installed without its engine. On the server, run <code>{command}</code>', {
              command: `postil models engine ${engine}`,
              code: (text) => <code dir="ltr">{text}</code>,
            })}
          </Notice>
        ))}
        <ul className="divided">
          {models.map(({ id, state, kind, quantisation, doneBytes = 0, error, ...model }) => (
            <ModelRow
              key={id}
              {...model}
              detail={[quantisation, t(PURPOSES[kind]), state === 'installed' && t('Installed')]
                .filter(Boolean)
                .join(' · ')}
              progress={state === 'downloading' ? doneBytes / (model.sizeBytes || 1) : undefined}
              error={error && translateMessage(error)}
            >
              {(state === 'available' || state === 'failed') && (
                <FormDialogButton
                  label={t('Download')}
                  button={{ icon: Download, look: 'quiet' }}
                  title={t('Download {model}', { model: model.title })}
                  submit={t('Download')}
                  onSubmit={({ mirror }) => send('PUT', `/models/${id}`, { mirror })}
                >
                  <Field
                    label={t('Mirror')}
                    name="mirror"
                    type="url"
                    dir="ltr"
                    hint={t(
                      'The address of another Postil server that has this model. If you leave it empty, the model comes from huggingface.co.',
                    )}
                  />
                </FormDialogButton>
              )}
              {state !== 'available' && (
                <IconButton
                  icon={state === 'installed' ? Trash2 : X}
                  label={t('Remove {model} from the server', { model: model.title })}
                  onClick={() => task.run(() => send('DELETE', `/models/${id}`))}
                />
              )}
            </ModelRow>
          ))}
        </ul>
        {problems.map(({ file, reason }) => (
          <Notice key={file} warning>
            <bdi>{file}</bdi>: {translateMessage(reason)}
          </Notice>
        ))}
      </section>
      <section className="panel stack">
        <h2>{t('A model server')}</h2>
        <p className="muted">
          {server
            ? t('Questions go first to {model} at {url}.', { model: server.model, url: server.url })
            : t(
                'Enter an OpenAI-compatible server of your own, such as Ollama or llama.cpp. Questions then go there first.',
              )}
        </p>
        <div className="row">
          <FormDialogButton
            label={server ? t('Change the server') : t('Name a server')}
            title={t('A model server')}
            submit={t('Save')}
            onSubmit={({ url = '', model = '', ...fields }) =>
              change({ server: { url, model, key: keyFrom(fields) } })
            }
          >
            <Field label={t('Address')} name="url" type="url" dir="ltr" required defaultValue={server?.url} />
            <Field label={t('Model')} name="model" dir="ltr" required defaultValue={server?.model} />
            <KeyField label={t('Key, if it needs one')} hasKey={server?.hasKey ?? false} />
          </FormDialogButton>
          {server && (
            <Button onClick={() => task.run(() => change({ server: null }))}>{t('Stop using it')}</Button>
          )}
        </div>
      </section>
      <section className="panel stack">
        <h2>{t('The cloud, for everyone')}</h2>
        <p className="muted">
          {cloud.allowed
            ? t('People who opt in may send single questions to {model} on OpenRouter.', {
                model: cloud.model ?? '',
              })
            : t('Nobody may send questions to the cloud.')}
        </p>
        <div className="row">
          <FormDialogButton
            label={cloud.allowed ? t('Change the model or key') : t('Allow the cloud')}
            title={t('The cloud, for everyone')}
            submit={t('Allow')}
            onSubmit={({ model, ...fields }) =>
              change({ cloud: { allowed: true, model, key: keyFrom(fields) } })
            }
          >
            <Field
              label={t('Model')}
              name="model"
              dir="ltr"
              required
              defaultValue={cloud.model ?? ''}
              hint={t('Use the name that OpenRouter gives it.')}
            />
            <KeyField
              label={t('The school’s OpenRouter key, unless people use their own')}
              hasKey={cloud.hasKey}
            />
          </FormDialogButton>
          {cloud.allowed && (
            <Button onClick={() => task.run(() => change({ cloud: { allowed: false } }))}>
              {t('Forbid the cloud')}
            </Button>
          )}
        </div>
      </section>
      <Notice warning>{task.error}</Notice>
    </>
  );
}
