import { X } from 'lucide-react';
import { type ReactNode, useEffect, useRef } from 'react';
import { t } from '../i18n';
import { markAction } from '../lib/double-click';
import { useStore } from '../lib/store';
import { Button, IconButton } from './Button';
import { currentToast } from './notify';

const SHOWN_MS = 7000;
const dismiss = (): void => currentToast.set(undefined);

export function Toasts(): ReactNode {
  const shown = useStore(currentToast);
  const region = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (!shown) return;
    // It waits for someone who has reached its button.
    const held = matchMedia('(hover: hover)').matches ? ':hover, :focus-within' : ':focus-within';
    const timer = setInterval(() => region.current?.matches(held) || dismiss(), SHOWN_MS);
    return () => clearInterval(timer);
  }, [shown]);
  // The next person on a shared device must not be offered the last one's "Undo".
  useEffect(() => dismiss, []);
  return (
    <div ref={region} className="toasts" role="status">
      {shown && (
        <div className="toast">
          <span>{shown.text}</span>
          {shown.action && (
            <Button
              look="quiet"
              onClick={() => {
                markAction();
                dismiss();
                shown.action?.run();
              }}
            >
              {shown.action.label}
            </Button>
          )}
          <IconButton icon={X} label={t('Dismiss')} onClick={dismiss} />
        </div>
      )}
    </div>
  );
}
