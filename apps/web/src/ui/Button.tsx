import { isFocusLost } from '@postil/reader-frame';
import type { LucideIcon } from 'lucide-react';
import { type ComponentProps, memo, type ReactNode, useLayoutEffect } from 'react';

interface ButtonProps extends ComponentProps<'button'> {
  look?: 'primary' | 'quiet' | 'danger';
  icon?: LucideIcon;
}

/** Drawing a toolbar's icons again took a third of each render of the reader. */
const Glyph = memo(function Glyph({ icon: Icon }: { icon: LucideIcon }): ReactNode {
  return <Icon size={18} aria-hidden />;
});

/** A control that is disabled while it works loses the focus. It gets it back, unless something else has taken it. */
function useFocusRegained(disabled = false): void {
  useLayoutEffect(() => {
    const control = disabled && document.activeElement;
    if (!(control instanceof HTMLElement) || !control.matches(':disabled')) return;
    return () => void setTimeout(() => isFocusLost() && control.focus({ preventScroll: true }));
  }, [disabled]);
}

export function Button({ look, icon, children, className = '', ...rest }: ButtonProps): ReactNode {
  useFocusRegained(rest.disabled);
  return (
    <button type="button" className={`button ${look ?? ''} ${className}`} {...rest}>
      {icon && <Glyph icon={icon} />}
      {children}
    </button>
  );
}

export function IconButton({ label, ...rest }: ButtonProps & { label: string; icon: LucideIcon }): ReactNode {
  return <Button look="quiet" aria-label={label} title={label} {...rest} />;
}

/** Out of sight until the Tab key reaches it. */
export function SkipButton({ label, onClick }: { label: string; onClick(): void }): ReactNode {
  return (
    <Button look="primary" className="skip" onClick={onClick}>
      {label}
    </Button>
  );
}

interface FileButtonProps {
  icon: LucideIcon;
  accept?: string;
  disabled?: boolean;
  onFile(file: File): void;
  children: ReactNode;
}

export function FileButton({ icon: Icon, onFile, children, ...input }: FileButtonProps): ReactNode {
  useFocusRegained(input.disabled);
  return (
    <label className="button">
      <Icon size={18} aria-hidden />
      {children}
      <input
        type="file"
        className="visually-hidden"
        {...input}
        onChange={({ currentTarget }) => {
          const [file] = currentTarget.files ?? [];
          if (file) onFile(file);
          // Or choosing the same file again would do nothing.
          currentTarget.value = '';
        }}
      />
    </label>
  );
}
