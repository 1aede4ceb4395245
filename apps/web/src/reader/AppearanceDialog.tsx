import { AArrowDown, AArrowUp } from 'lucide-react';
import type { ReactNode } from 'react';
import { LanguageChooser } from '../i18n/LanguageChooser';
import { useStore } from '../state/store';
import { Button } from '../ui/Button';
import { Dialog } from '../ui/Dialog';
import { Checkbox } from '../ui/Field';
import { appearance, FONT_SIZES } from './appearance';

const THEMES = [
  ['dark', 'Dark'],
  ['paper', 'Paper'],
  ['contrast', 'High contrast'],
] as const;

const KEYS = [
  ['/', 'Search titles'],
  ['S', 'Select with the arrow keys and Shift'],
  ['1 to 5', 'Highlight the selection in a colour'],
  ['N', 'Write a note on the selection'],
  ['Ctrl+Z', 'Undo'],
];

interface AppearanceDialogProps {
  /** Absent when the page has none. */
  scripts?: { running: boolean; set(running: boolean): void };
  onClose(): void;
}

export function AppearanceDialog({ scripts, onClose }: AppearanceDialogProps): ReactNode {
  const look = useStore(appearance);
  const smaller = FONT_SIZES.findLast((size) => size < look.fontSize);
  const larger = FONT_SIZES.find((size) => size > look.fontSize);
  const resize = (fontSize = look.fontSize): void => appearance.set({ ...look, fontSize });
  return (
    <Dialog title="Text size and theme" onClose={onClose}>
      <div className="row even" role="group" aria-label="Text size">
        <Button icon={AArrowDown} disabled={!smaller} onClick={() => resize(smaller)}>
          Smaller
        </Button>
        <output>{look.fontSize} px</output>
        <Button icon={AArrowUp} disabled={!larger} onClick={() => resize(larger)}>
          Larger
        </Button>
      </div>
      <div className="row even" role="group" aria-label="Theme">
        {THEMES.map(([theme, label]) => (
          <Button
            key={theme}
            aria-pressed={look.theme === theme}
            onClick={() => appearance.set({ ...look, theme })}
          >
            {label}
          </Button>
        ))}
      </div>
      <LanguageChooser />
      {scripts && (
        <Checkbox checked={scripts.running} onChange={(event) => scripts.set(event.target.checked)}>
          Run this archive’s scripts{' '}
          <span className="muted">(for interactive pages; notes are off meanwhile)</span>
        </Checkbox>
      )}
      <dl className="shortcuts small wide-only">
        {KEYS.map(([key, does]) => (
          <div key={key}>
            <dt>
              <kbd>{key}</kbd>
            </dt>
            <dd>{does}</dd>
          </div>
        ))}
      </dl>
    </Dialog>
  );
}
