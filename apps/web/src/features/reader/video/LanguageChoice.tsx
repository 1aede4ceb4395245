import type { ReactNode } from 'react';
import { locale, t } from '../../../i18n';
import type { Transcript } from './video-page';

function nameOf({ language, label }: Transcript): string {
  try {
    return new Intl.DisplayNames(locale(), { type: 'language', fallback: 'none' }).of(language) ?? label;
  } catch {
    // YouTube adds the id of a track to some codes.
    return label;
  }
}

interface LanguageChoiceProps {
  transcripts: Transcript[];
  shown: number;
  onChoose(index: number): void;
}

export function LanguageChoice({ transcripts, shown, onChoose }: LanguageChoiceProps): ReactNode {
  if (transcripts.length < 2) return null;
  const options = transcripts
    .map((transcript, index) => ({ index, name: nameOf(transcript) || t('Subtitles') }))
    .sort((a, b) => a.name.localeCompare(b.name, locale()));
  return (
    <select
      className="input"
      aria-label={t('Language of the subtitles')}
      value={shown}
      onChange={({ target }) => onChoose(Number(target.value))}
    >
      {options.map(({ index, name }) => (
        <option key={index} value={index}>
          {name}
        </option>
      ))}
    </select>
  );
}
