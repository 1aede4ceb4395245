import { X } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { createStore, useStore } from '../state/store';
import { messageOf } from '../state/use-task';
import { Button, IconButton } from './Button';

interface Toast {
  text: string;
  action?: { label: string; run(): void };
}

const SHOWN_MS = 7000;
const current = createStore<Toast | undefined>(undefined);
const dismiss = (): void => current.set(undefined);

export const toast = (text: string, action?: Toast['action']): void => current.set({ text, action });
export const toastError = (error: unknown): void => toast(messageOf(error));

export function Toasts(): ReactNode {
  const shown = useStore(current);
  useEffect(() => {
    const timer = setTimeout(dismiss, SHOWN_MS);
    return () => clearTimeout(timer);
  }, [shown]);
  // The next person on a shared device must not be offered the last one's "Undo".
  useEffect(() => dismiss, []);
  return (
    <div className="toasts" role="status">
      {shown && (
        <div className="toast">
          <span>{shown.text}</span>
          {shown.action && (
            <Button
              look="quiet"
              onClick={() => {
                dismiss();
                shown.action?.run();
              }}
            >
              {shown.action.label}
            </Button>
          )}
          <IconButton icon={X} label="Dismiss" onClick={dismiss} />
        </div>
      )}
    </div>
  );
}
