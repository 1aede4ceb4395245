import { type Color, COLORS } from '@postil/annotations';
import type { ReactNode } from 'react';
import { msg, t } from '../i18n';

const COLOR_NAMES: Record<Color, string> = {
  yellow: msg('yellow'),
  green: msg('green'),
  blue: msg('blue'),
  pink: msg('pink'),
  orange: msg('orange'),
};

const colorName = (color: Color): string => t(COLOR_NAMES[color]);

interface SwatchesProps {
  /** Names a button, given the name of its colour. */
  labelFor(color: string): string;
  value?: Color;
  onPick(color: Color): void;
}

export function Swatches({ labelFor, value, onPick }: SwatchesProps): ReactNode {
  return (
    <div className="swatches">
      {COLORS.map((color) => (
        <button
          key={color}
          type="button"
          className="swatch"
          data-color={color}
          aria-label={labelFor(colorName(color))}
          title={labelFor(colorName(color))}
          aria-pressed={value && value === color}
          onClick={() => onPick(color)}
        />
      ))}
    </div>
  );
}
