import { type Color, COLORS } from '@postil/annotations';
import type { ReactNode } from 'react';

interface SwatchesProps {
  /** Goes before the colour in each button's name. */
  verb: string;
  value?: Color;
  onPick(color: Color): void;
}

export function Swatches({ verb, value, onPick }: SwatchesProps): ReactNode {
  return (
    <div className="swatches">
      {COLORS.map((color) => (
        <button
          key={color}
          type="button"
          className="swatch"
          data-color={color}
          aria-label={`${verb} ${color}`}
          title={`${verb} ${color}`}
          aria-pressed={value && value === color}
          onClick={() => onPick(color)}
        />
      ))}
    </div>
  );
}
