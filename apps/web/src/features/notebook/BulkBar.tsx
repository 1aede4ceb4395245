import type { Entry } from '@postil/sync-client';
import { Palette, Tag, Trash2, Undo2 } from 'lucide-react';
import { type ReactNode, useRef, useState } from 'react';
import { recolor, setBinned, setTags } from '../../data/notes/bulk-actions';
import { tagsIn } from '../../data/notes/typing';
import { useProfile, useWorkspaceVersion } from '../../data/session/profile';
import { t } from '../../i18n';
import { Button } from '../../ui/Button';
import { Dialog } from '../../ui/Dialog';
import { Field, Form } from '../../ui/Field';
import { toastError } from '../../ui/notify';
import { Swatches } from '../../ui/Swatches';
import type { Selection } from './use-selection';

const TAGS_SHOWN = 30;

function TagsDialog({ entries, onClose }: { entries: Entry[]; onClose(): void }): ReactNode {
  const profile = useProfile();
  const present = [...new Set(entries.flatMap(({ annotation }) => annotation.tags))]
    .sort()
    .slice(0, TAGS_SHOWN);
  function change(tags: string[], isOn: boolean): void {
    if (tags.length === 0) throw new Error(t('Type a tag.'));
    setTags(profile, entries, [...new Set(tags)], isOn);
    onClose();
  }
  return (
    <Dialog title={t('Tags')} onClose={onClose}>
      <Form submit={t('Add')} onSubmit={async ({ tags = '' }) => change(tagsIn(tags), true)}>
        <Field label={t('Add tags')} name="tags" dir="auto" maxLength={200} autoComplete="off" />
      </Form>
      {present.length > 0 && (
        <fieldset className="stack">
          <legend>{t('Or remove one')}</legend>
          <div className="row">
            {present.map((tag) => (
              <Button
                key={tag}
                aria-label={t('Remove the tag {tag}', { tag })}
                onClick={() => change([tag], false)}
              >
                <bdi className="one-line">#{tag}</bdi>
              </Button>
            ))}
          </div>
        </fieldset>
      )}
    </Dialog>
  );
}

interface BulkBarProps {
  selection: Selection;
  isBin: boolean;
  /** All of the view, with what is not listed yet. */
  all(): Promise<Entry[]>;
  onDone(): void;
}

export function BulkBar({ selection, isBin, all, onDone }: BulkBarProps): ReactNode {
  const profile = useProfile();
  const done = useRef<HTMLButtonElement>(null);
  const [dialog, setDialog] = useState<'color' | 'tags'>();
  useWorkspaceVersion();
  const entries = [...selection.chosen.values()]
    .flatMap(({ layer, sidecar, annotation }) => layer.entry(sidecar, annotation.id) ?? [])
    .filter(({ annotation }) => annotation.deleted === isBin);
  const isEmpty = entries.length === 0;
  const close = (): void => setDialog(undefined);

  async function chooseAll(): Promise<void> {
    selection.choose((await all()).filter(({ layer, sidecar }) => layer.canWrite(sidecar)));
  }

  function move(): void {
    setBinned(profile, entries, !isBin);
    selection.choose([]);
    // The pressed button is about to be disabled.
    done.current?.focus();
  }

  return (
    <div className="bulk-bar" role="group" aria-label={t('Selected notes')}>
      <div className="row">
        <p className="grow" role="status">
          {t('{count, plural, other {# selected}}', { count: entries.length })}
        </p>
        <Button look="quiet" onClick={() => void chooseAll().catch(toastError)}>
          {t('Select all')}
        </Button>
        <Button ref={done} look="quiet" onClick={onDone}>
          {t('Done')}
        </Button>
      </div>
      <div className="row bulk-actions">
        {!isBin && (
          <>
            <Button icon={Palette} disabled={isEmpty} onClick={() => setDialog('color')}>
              {t('Colour')}
            </Button>
            <Button icon={Tag} disabled={isEmpty} onClick={() => setDialog('tags')}>
              {t('Tags')}
            </Button>
          </>
        )}
        <Button icon={isBin ? Undo2 : Trash2} disabled={isEmpty} onClick={move}>
          {isBin ? t('Restore') : t('Delete')}
        </Button>
      </div>
      {dialog === 'tags' && <TagsDialog entries={entries} onClose={close} />}
      {dialog === 'color' && (
        <Dialog title={t('Colour')} onClose={close}>
          <Swatches
            labelFor={(color) => t('Change to {color}', { color })}
            onPick={(color) => {
              recolor(profile, entries, color);
              close();
            }}
          />
        </Dialog>
      )}
    </div>
  );
}
