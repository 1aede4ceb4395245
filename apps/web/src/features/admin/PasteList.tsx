import type { Catalogue } from '@postil/api-schema';
import { ClipboardPaste, FileUp } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { rich, t } from '../../i18n';
import { Button, FileButton } from '../../ui/Button';
import { Dialog } from '../../ui/Dialog';
import { SelectField, TextAreaField } from '../../ui/Field';
import { Review } from './Review';

export function PasteList({ catalogues }: { catalogues: Catalogue[] }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const [text, setText] = useState('');
  const [chosenId, setChosenId] = useState<string>();
  const [list, setList] = useState<string | File>();
  const catalogueId = chosenId ?? catalogues[0]?.id;
  return (
    <>
      <Button icon={ClipboardPaste} onClick={() => setOpen(true)}>
        {t('Paste a list')}
      </Button>
      {isOpen && list === undefined && (
        <Dialog title={t('Paste a list')} onClose={() => setOpen(false)}>
          <TextAreaField
            label={t('Names or addresses, one on each line')}
            className="admin-paste"
            rows={7}
            dir="ltr"
            spellCheck={false}
            value={text}
            onChange={(event) => setText(event.target.value)}
            hint={rich(
              'A name with no date means its newest edition. For only a part of an archive, add its size and topics: <example></example>',
              { example: () => <code dir="ltr">wikibooks_en_all_maxi pack 500MB: Algebra; Geometry</code> },
            )}
          />
          {catalogues.length > 1 && (
            <SelectField
              label={t('Catalogue to search')}
              value={catalogueId}
              onChange={(event) => setChosenId(event.target.value)}
            >
              {catalogues.map(({ id, title }) => (
                <option key={id} value={id}>
                  {title}
                </option>
              ))}
            </SelectField>
          )}
          <div className="row dialog-actions">
            <FileButton icon={FileUp} accept=".xml,.txt,.csv,.tsv" onFile={setList}>
              {t('Open a list or library.xml')}
            </FileButton>
            <Button look="primary" disabled={!text.trim()} onClick={() => setList(text)}>
              {t('Check the list')}
            </Button>
          </div>
        </Dialog>
      )}
      {list !== undefined && (
        <Review list={list} catalogueId={catalogueId} onClose={() => setList(undefined)} />
      )}
    </>
  );
}
