import type { Color } from '@postil/annotations';
import type { Entry } from '@postil/sync-client';
import { Eraser, Highlighter, Pen, Redo2, Undo2 } from 'lucide-react';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { addStroke, eraseStrokes } from '../../../data/notes/ink-actions';
import { useWritingLayer } from '../../../data/notes/layer-choices';
import { takeNext } from '../../../data/notes/undo';
import type { Step } from '../../../data/notes/undo-stack';
import { useProfile, useWorkspaceVersion } from '../../../data/session/profile';
import { msg, t } from '../../../i18n';
import { Button, IconButton } from '../../../ui/Button';
import { Swatches } from '../../../ui/Swatches';
import { moveAlongToolbar } from '../../../ui/toolbar-keys';
import { type AnnotatedPage, targetOn } from '../use-annotated-page';
import { useFrameEvent } from '../use-frame';
import { WritingIn } from './WritingIn';

const TOOLS = [
  { tool: 'pen', label: msg('Pen'), icon: Pen },
  { tool: 'marker', label: msg('Marker'), icon: Highlighter },
  { tool: 'eraser', label: msg('Eraser'), icon: Eraser },
] as const;

/** One tap too many on this toolbar's Undo must not reach a written note. */
const isInk = ({ entries }: Step): boolean =>
  entries.every(({ annotation }) => annotation.kind === 'drawing');

export function InkToolbar({ page, onDone }: { page: AnnotatedPage; onDone(): void }): ReactNode {
  const { frame, target } = page;
  const profile = useProfile();
  const { undo } = profile;
  const layer = useWritingLayer(target.work);
  const [tool, setTool] = useState<(typeof TOOLS)[number]['tool']>('pen');
  const [color, setColor] = useState<Color>('pink');
  const latest = useRef<Entry>(undefined);
  useWorkspaceVersion();

  useEffect(() => {
    frame.view.setInkTool(tool === 'eraser' ? { tool } : { tool, color });
    return () => frame.view.setInkTool(null);
  }, [frame, target, tool, color]);
  useFrameEvent(frame, 'onStroke', (passage, stroke) => {
    latest.current = addStroke(profile, layer, targetOn(page, passage), stroke, latest.current);
  });
  useFrameEvent(frame, 'onErase', (strokes) => eraseStrokes(profile, strokes));

  return (
    <div className="ink-toolbar" role="toolbar" onKeyDown={moveAlongToolbar} aria-label={t('Drawing')}>
      <WritingIn layer={layer} />
      <div>
        {TOOLS.map((choice) => (
          <IconButton
            key={choice.tool}
            icon={choice.icon}
            label={t(choice.label)}
            aria-pressed={tool === choice.tool}
            onClick={() => setTool(choice.tool)}
          />
        ))}
        <IconButton
          icon={Undo2}
          className="directional-icon"
          label={t('Undo')}
          disabled={!undo.next('undo', isInk)}
          onClick={() => takeNext(profile, 'undo', isInk)}
        />
        <IconButton
          icon={Redo2}
          className="directional-icon"
          label={t('Redo')}
          disabled={!undo.next('redo', isInk)}
          onClick={() => takeNext(profile, 'redo', isInk)}
        />
      </div>
      <Swatches
        labelFor={(name) => t('Draw in {color}', { color: name })}
        value={color}
        onPick={(picked) => {
          setColor(picked);
          if (tool === 'eraser') setTool('pen');
        }}
      />
      <Button look="primary" onClick={onDone}>
        {t('Done')}
      </Button>
    </div>
  );
}
