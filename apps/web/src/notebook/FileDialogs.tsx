import type { ImportReport } from '@postil/sidecar-files';
import type { Entry } from '@postil/sync-client';
import { FileUp } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { knownArchives, workTitle } from '../archives/catalog';
import { layerName } from '../notes/entries';
import { useProfile } from '../session/profile';
import { count } from '../state/format';
import { useTask } from '../state/use-task';
import { FileButton } from '../ui/Button';
import { Dialog } from '../ui/Dialog';
import { Loading } from '../ui/EmptyState';
import { Checkbox, Form, SelectField } from '../ui/Field';
import { Notice } from '../ui/Notice';
import { exportEntries, type ExportFormat, importEntries } from './files';

const FORMATS: [ExportFormat, string, string][] = [
  ['w3c', 'Sidecar file', 'Everything, audio and ink included. Postil can import it again.'],
  ['markdown', 'Markdown', 'For reading, or for another notes app.'],
  ['csv', 'CSV', 'For a spreadsheet.'],
];

export function ExportDialog({ entries, onClose }: { entries: Entry[]; onClose(): void }): ReactNode {
  const profile = useProfile();
  const works = new Set(entries.map((entry) => entry.layer.record.work));
  const label = works.size === 1 ? `${workTitle([...works].join())} notes` : 'Postil notes';
  return (
    <Dialog title={`Export ${count(entries.length, 'note')}`} onClose={onClose}>
      <Form
        submit="Save the file"
        onSubmit={({ format }) =>
          exportEntries(profile, entries, format as ExportFormat, label).then(onClose)
        }
      >
        {FORMATS.map(([format, name, purpose]) => (
          <Checkbox key={format} type="radio" name="format" value={format} defaultChecked={format === 'w3c'}>
            {name}
            <br />
            <span className="muted small">{purpose}</span>
          </Checkbox>
        ))}
      </Form>
    </Dialog>
  );
}

export function ImportDialog({ onClose }: { onClose(): void }): ReactNode {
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
    const layer = workspace.layers.get(choice) ?? (choice ? workspace.privateLayer(choice) : undefined);
    setReport(undefined);
    task.run(async () => setReport(await importEntries(profile, file, layer)));
  }

  return (
    <Dialog title="Import notes" onClose={onClose}>
      <p className="muted">
        From Postil, Hypothesis or any W3C Web Annotation file. What is here already is not added twice.
      </p>
      <SelectField label="Import into" value={choice} onChange={(event) => setChoice(event.target.value)}>
        <option value="">Private notes, on the archives that the file names</option>
        {groups.map((layer) => (
          <option key={layer.key} value={layer.key}>
            {layerName(layer)} (group)
          </option>
        ))}
        {works.map((work) => (
          <option key={work} value={work}>
            Private notes on {workTitle(work)}
          </option>
        ))}
      </SelectField>
      {task.busy ? (
        <Loading label="Importing" />
      ) : (
        <FileButton icon={FileUp} onFile={importFile}>
          Choose a file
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
        {imported.toLocaleString()} imported, {unchanged.toLocaleString()} here already,{' '}
        {skipped.length.toLocaleString()} skipped.
      </Notice>
      {[...idsByReason].map(([reason, ids]) => (
        <details key={reason} className="small">
          <summary>
            {ids.length.toLocaleString()} skipped: {reason}
          </summary>
          <p className="muted">{ids.join(', ')}</p>
        </details>
      ))}
    </>
  );
}
