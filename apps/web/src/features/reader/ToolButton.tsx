import type { ComponentProps, ReactNode } from 'react';
import { Button, IconButton } from '../../ui/Button';

/** An icon where a pointer can rest on it to learn its name, and an icon with its name on a phone. */
export function ToolButton({
  isLabelled,
  label,
  children,
  ...button
}: ComponentProps<typeof IconButton> & { isLabelled: boolean }): ReactNode {
  return isLabelled ? (
    <Button look="quiet" {...button}>
      {children}
      <span className="tool-label">{label}</span>
    </Button>
  ) : (
    <IconButton label={label} {...button}>
      {children}
    </IconButton>
  );
}
