import { type Blank, passageOfCard, type Target } from '@postil/annotations';
import { type KeyboardEvent, type ReactNode, useId, useMemo, useState } from 'react';
import { t } from '../../i18n';
import { isHidden, piecesOf, toggleWord } from './blanks';
import { Words } from './CardFaces';

interface WordPickerProps {
  place: Target;
  blanks: Blank[];
  onChange(blanks: Blank[]): void;
}

/** The words are one stop for the Tab key, and the arrow keys move among them in the passage's own direction. */
function moveByArrow({ key, currentTarget, target }: KeyboardEvent<HTMLElement>): void {
  const step = { ArrowRight: 1, ArrowLeft: -1 }[key];
  if (!step) return;
  const words = [...currentTarget.querySelectorAll('button')];
  const forward = getComputedStyle(currentTarget).direction === 'rtl' ? -1 : 1;
  words[words.indexOf(target as HTMLButtonElement) + step * forward]?.focus();
}

export function WordPicker({ place, blanks, onChange }: WordPickerProps): ReactNode {
  const labelId = useId();
  const passage = passageOfCard({ place });
  const pieces = useMemo(() => piecesOf(passage), [passage]);
  const [stop, setStop] = useState(() => pieces.findIndex(({ isWord }) => isWord));
  return (
    <div className="field">
      <p id={labelId} className="muted small">
        {t('Press the words to hide.')}
      </p>
      <div
        className="word-picker"
        role="toolbar"
        aria-labelledby={labelId}
        dir="auto"
        onKeyDown={moveByArrow}
      >
        {pieces.map((piece, at) =>
          piece.isWord ? (
            <button
              key={at}
              type="button"
              tabIndex={at === stop ? 0 : -1}
              aria-label={passage.slice(piece.start, piece.end)}
              aria-pressed={isHidden(blanks, piece)}
              onFocus={() => setStop(at)}
              onClick={() => onChange(toggleWord(passage, pieces, blanks, piece))}
            >
              <Words text={passage.slice(piece.start, piece.end)} place={place} />
            </button>
          ) : (
            passage.slice(piece.start, piece.end)
          ),
        )}
      </div>
    </div>
  );
}
