import { placeOf } from '@postil/annotations';
import type { ImportReport } from '@postil/sidecar-files';
import type { Entry } from '@postil/sync-client';
import { FileUp } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { knownArchives, workTitle } from '../../data/archives/catalog';
import { currentWork } from '../../data/archives/work-names';
import { layerName } from '../../data/notes/entries';
import { privateLayer } from '../../data/notes/layers';
import { exportEntries, type ExportFormat, importEntries } from '../../data/notes/note-files';
import { useProfile } from '../../data/session/profile';
import { msg, t, translateMessage } from '../../i18n';
import { Button, FileButton } from '../../ui/Button';
import { Dialog } from '../../ui/Dialog';
import { Loading } from '../../ui/EmptyState';
import { Checkbox, Form, SelectField } from '../../ui/Field';
import { Notice } from '../../ui/Notice';
import { useTask } from '../../ui/use-task';

const FORMATS: [ExportFormat, string, string][] = [
  ['w3c', msg('Sidecar file'), msg('Everything, with audio and drawings. Postil can import it again.')],
  [
    'obsidian',
    msg('Obsidian'),
    msg('A zip with a file for each document, with tags and links back to Postil.'),
  ],
  ['markdown', msg('Markdown'), msg('For reading, or for another notes app.')],
  ['csv', msg('CSV'), msg('For a spreadsheet.')],
];

interface ExportDialogProps {
  count: number;
  entries(): Promise<Entry[]>;
  onClose(): void;
}

export function ExportDialog({ count, entries, onClose }: ExportDialogProps): ReactNode {
  const profile = useProfile();
  async function save({ format }: Record<string, string>): Promise<void> {
    const all = await entries();
    const works = new Set(all.map(({ annotation }) => currentWork(placeOf(annotation).work)));
    const label =
      works.size === 1 ? t('{title} notes', { title: workTitle([...works].join()) }) : t('Postil notes');
    await exportEntries(profile, all, format as ExportFormat, label);
    onClose();
  }
  return (
    <Dialog
      title={t('{count, plural, one {Export # note} other {Export # notes}}', { count })}
      onClose={onClose}
    >
      <Form submit={t('Save the file')} onSubmit={save}>
        {FORMATS.map(([format, name, purpose]) => (
          <Checkbox key={format} type="radio" name="format" value={format} defaultChecked={format === 'w3c'}>
            {t(name)}
            <br />
            <span className="muted small">{t(purpose)}</span>
          </Checkbox>
        ))}
      </Form>
    </Dialog>
  );
}

/** `offered` is a file that another app has handed over. */
export function ImportDialog({ offered, onClose }: { offered?: File; onClose(): void }): ReactNode {
  const profile = useProfile();
  const { workspace } = profile;
  const task = useTask();
  const [choice, setChoice] = useState('');
  const [report, setReport] = useState<ImportReport>();
  const groups = [...workspace.layers.values()].filter(
    (layer) => !layer.isPrivate && layer.canWrite(workspace.ownSidecar),
  );
  const works = [...new Set(knownArchives().map((archive) => archive.work))];

  function importFile(file: File): void {
    const layer = workspace.layers.get(choice) ?? (choice ? privateLayer(profile, choice) : undefined);
    setReport(undefined);
    task.run(async () => setReport(await importEntries(profile, file, layer)));
  }

  return (
    <Dialog title={t('Import notes')} onClose={onClose}>
      <p className="muted">
        {t(
          'From Postil, Hypothesis, Kiwix’s bookmarks or any W3C Web Annotation file. Notes that are already here are not added twice.',
        )}
      </p>
      <SelectField
        label={t('Import into')}
        value={choice}
        onChange={(event) => setChoice(event.target.value)}
      >
        <option value="">{t('Private notes, on the archives that the file names')}</option>
        {groups.map((layer) => (
          <option key={layer.key} value={layer.key}>
            {t('{group} (group)', { group: layerName(layer) })}
          </option>
        ))}
        {works.map((work) => (
          <option key={work} value={work}>
            {t('Private notes on {title}', { title: workTitle(work) })}
          </option>
        ))}
      </SelectField>
      {task.busy ? (
        <Loading label={t('Importing')} />
      ) : offered ? (
        <Button look="primary" icon={FileUp} onClick={() => importFile(offered)}>
          {t('Import {file}', { file: offered.name })}
        </Button>
      ) : (
        <FileButton icon={FileUp} onFile={importFile}>
          {t('Choose a file')}
        </FileButton>
      )}
      <Notice warning>{task.error}</Notice>
      {report && <Report report={report} />}
    </Dialog>
  );
}

function Report({ report: { imported, unchanged, skipped } }: { report: ImportReport }): ReactNode {
  const idsByReason = new Map<string, string[]>();
  for (const { id, reason } of skipped) if (!idsByReason.get(reason)?.push(id)) idsByReason.set(reason, [id]);
  return (
    <>
      <Notice>
        {t('{imported, number} imported, {unchanged, number} here already, {skipped, number} skipped.', {
          imported,
          unchanged,
          skipped: skipped.length,
        })}
      </Notice>
      {[...idsByReason].map(([reason, ids]) => (
        <details key={reason} className="small">
          <summary>
            {t('{count, plural, other {# skipped}}: {reason}', {
              count: ids.length,
              reason: translateMessage(reason),
            })}
          </summary>
          <p className="muted">{ids.join(', ')}</p>
        </details>
      ))}
    </>
  );
}
