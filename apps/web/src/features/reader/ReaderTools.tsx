import { Ellipsis } from 'lucide-react';
import { type ComponentProps, type ReactNode, useState } from 'react';
import { flushSync } from 'react-dom';
import { t } from '../../i18n';
import { useIsNarrow } from '../../lib/use-narrow';
import { Dialog } from '../../ui/Dialog';
import { ToolButton } from './ToolButton';

export interface Tool extends Omit<ComponentProps<typeof ToolButton>, 'isLabelled' | 'onClick'> {
  /** It has a place in a phone's bar. The others are under More. */
  isMain?: boolean;
  run(): void;
}

export function ReaderTools({ tools }: { tools: Tool[] }): ReactNode {
  const isNarrow = useIsNarrow();
  const [showsMore, setShowsMore] = useState(false);
  const buttonFor = ({ isMain: _isMain, run, ...tool }: Tool): ReactNode => (
    <ToolButton
      key={tool.label}
      isLabelled={isNarrow}
      {...tool}
      onClick={() => {
        // First, or the menu would take the focus back from whatever the tool opens.
        if (showsMore) flushSync(() => setShowsMore(false));
        run();
      }}
    />
  );
  return (
    <>
      <nav className="reader-tools" aria-label={t('Reading tools')}>
        {tools.filter(({ isMain }) => isMain || !isNarrow).map(buttonFor)}
        {isNarrow && (
          <ToolButton
            isLabelled
            icon={Ellipsis}
            label={t('More')}
            aria-haspopup="dialog"
            onClick={() => setShowsMore(true)}
          />
        )}
      </nav>
      {isNarrow && showsMore && (
        <Dialog title={t('Reading tools')} className="menu" onClose={() => setShowsMore(false)}>
          {tools.filter(({ isMain }) => !isMain).map(buttonFor)}
        </Dialog>
      )}
    </>
  );
}
