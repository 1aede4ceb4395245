import type { RosterField, RosterLayout, RosterPreview } from '@postil/api-schema';
import { type ReactNode, useState } from 'react';
import { msg, t } from '../../i18n';
import { formatNumber } from '../../i18n/format';
import { SelectField } from '../../ui/Field';

/** What the teacher has corrected. The server works out the rest. */
export interface Choices {
  encoding?: string;
  headingRow?: string;
  /** A column's number, or `none`. */
  columns?: Partial<Record<RosterField, string>>;
}

const CODE_PAGES = {
  'windows-1252': msg('Western European'),
  'windows-1250': msg('Central European'),
  'windows-1254': msg('Turkish'),
  'windows-1257': msg('Baltic'),
  'windows-1251': msg('Cyrillic'),
  'windows-1253': msg('Greek'),
  'windows-1256': msg('Arabic'),
  'windows-1255': msg('Hebrew'),
  'windows-874': msg('Thai'),
  'windows-1258': msg('Vietnamese'),
  gb18030: msg('Simplified Chinese'),
  big5: msg('Traditional Chinese'),
  shift_jis: msg('Japanese'),
  'euc-kr': msg('Korean'),
  macintosh: msg('Western European, from a Mac'),
  cp850: msg('Western European, from MS-DOS'),
};
const FIELDS: Record<RosterField, string> = {
  name: msg('Full name'),
  given: msg('First name'),
  middle: msg('Middle name'),
  family: msg('Last name'),
  username: msg('Username'),
  password: msg('Password'),
  email: msg('Email address'),
  role: msg('Role'),
  status: msg('Status, to skip those who have left'),
};
const NAME_PARTS = ['given', 'middle', 'family'];

export const queryOf = ({ encoding = '', headingRow, columns = {} }: Choices): URLSearchParams =>
  new URLSearchParams([
    ...Object.entries({ encoding, ...(headingRow && { headingRow }) }),
    ...Object.entries(columns).map(([field, column]) => ['column', `${field}:${column}`]),
  ]);

/** The latest choice wins: a column holds one thing, and a name is read either whole or in parts. */
function withColumn(columns: Choices['columns'] = {}, field: string, column: string): Choices['columns'] {
  const rivals = field === 'name' ? NAME_PARTS : NAME_PARTS.includes(field) ? ['name'] : [];
  const kept = Object.entries(columns).filter(
    ([other, taken]) =>
      column === 'none' || taken === 'none' || (taken !== column && !rivals.includes(other)),
  );
  return { ...Object.fromEntries(kept), [field]: column };
}

function columnLabel({ number, heading, example }: RosterLayout['columns'][number]): string {
  const name = heading || t('Column {number}', { number: formatNumber(number) });
  return example ? `${name} · ${example}` : name;
}

export const hasNames = ({ mapping }: RosterLayout): boolean =>
  (['name', 'given', 'family', 'username', 'email'] as const).some((field) => mapping[field]);

interface RosterChoicesProps extends Pick<RosterPreview, 'layout' | 'codePage'> {
  choices: Choices;
  onChange(choices: Choices): void;
}

/** How the file was read, for the teacher to correct. */
export function RosterChoices({ layout, codePage, choices, onChange }: RosterChoicesProps): ReactNode {
  const [startsOpen] = useState(!hasNames(layout));
  return (
    <>
      {codePage && (
        <SelectField
          label={t('If the names look wrong, choose another character set')}
          value={choices.encoding ?? codePage.name}
          onChange={({ target }) => onChange({ ...choices, encoding: target.value })}
        >
          {Object.entries(CODE_PAGES).map(([name, label]) => (
            <option key={name} value={name}>
              {t(label)}
            </option>
          ))}
        </SelectField>
      )}
      <details open={startsOpen}>
        <summary>{t('Choose the columns')}</summary>
        <div className="roster-columns">
          <SelectField
            label={t('Headings')}
            value={choices.headingRow ?? layout.headingRow}
            onChange={({ target }) => onChange({ ...choices, headingRow: target.value })}
          >
            <option value={0}>{t('No headings')}</option>
            {layout.topRows.map((row) => (
              <option key={row} value={row}>
                {t('Row {row}', { row: formatNumber(row) })}
              </option>
            ))}
          </SelectField>
          {(Object.entries(FIELDS) as [RosterField, string][]).map(([field, label]) => (
            <SelectField
              key={field}
              label={t(label)}
              value={choices.columns?.[field] ?? layout.mapping[field] ?? 'none'}
              onChange={({ target }) =>
                onChange({ ...choices, columns: withColumn(choices.columns, field, target.value) })
              }
            >
              <option value="none">{t('No column')}</option>
              {layout.columns.map((column) => (
                <option key={column.number} value={column.number}>
                  {columnLabel(column)}
                </option>
              ))}
            </SelectField>
          ))}
        </div>
      </details>
    </>
  );
}
