import { CROWD_HUE, MARK_HUES, PALETTES, type Tone } from './palette';

const fromHex = (hex: string) => hex.match(/\w\w/g)!.map((pair) => parseInt(pair, 16) / 255);

function fromHsl(hue: number, [saturation, lightness]: Tone) {
  const reach = (saturation * Math.min(lightness, 100 - lightness)) / 1e4;
  return [0, 8, 4]
    .map((offset) => (offset + hue / 30) % 12)
    .map((k) => lightness / 100 - reach * Math.max(-1, Math.min(k - 3, 9 - k, 1)));
}

function worstContrast(inks: number[][], grounds: number[][]) {
  const light = (rgb: number[]) => {
    const [r, g, b] = rgb.map((c) => (c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4));
    return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
  };
  const ratios = inks.flatMap((ink) => grounds.map((ground) => light(ink) / light(ground)));
  return Math.min(...ratios.map((ratio) => Math.max(ratio, 1 / ratio)));
}

const everyHue = (tone: Tone) => Array.from({ length: 24 }, (_, i) => fromHsl(i * 15, tone));
const markHues = (tone: Tone) => Object.values(MARK_HUES).map((hue) => fromHsl(hue, tone));

describe.each(Object.entries(PALETTES))('the %s theme meets WCAG AA', (_, palette) => {
  const plain = [palette.page, palette.surface].map(fromHex);

  test('for any text on any fill', () => {
    const inks = [fromHex(palette.text), fromHex(palette.link), ...everyHue(palette.colouredText)];
    const fills = [...plain, ...everyHue(palette.paleFill), ...everyHue(palette.strongFill)];
    expect(worstContrast(inks, fills)).toBeGreaterThanOrEqual(4.5);
  });

  test('for marked and selected text', () => {
    const marks = [...markHues(palette.mark), ...markHues(palette.overlap)];
    expect(worstContrast([fromHex(palette.markText)], marks)).toBeGreaterThanOrEqual(4.5);
    expect(worstContrast([fromHex(palette.activeText)], markHues(palette.activeMark))).toBeGreaterThanOrEqual(
      4.5,
    );
    expect(worstContrast([fromHex(palette.text)], [fromHex(palette.selection)])).toBeGreaterThanOrEqual(4.5);
  });

  test('for other people’s marks, and the counts beside them', () => {
    const crowds = [palette.crowd1, palette.crowd2, palette.crowd3].map((tone) => fromHsl(CROWD_HUE, tone));
    const fills = [...markHues(palette.faintMark), ...crowds];
    expect(worstContrast([fromHex(palette.text)], fills)).toBeGreaterThanOrEqual(4.5);
    const inks = [palette.others, palette.warning, palette.link].map(fromHex);
    expect(worstContrast(inks, [fromHex(palette.page)])).toBeGreaterThanOrEqual(4.5);
  });

  test('for what is found', () => {
    expect(worstContrast([fromHex(palette.foundText)], [fromHex(palette.found)])).toBeGreaterThanOrEqual(4.5);
    expect(
      worstContrast([fromHex(palette.currentFoundText)], [fromHex(palette.currentFound)]),
    ).toBeGreaterThanOrEqual(4.5);
  });

  test('for ink and underlines', () => {
    expect(worstContrast([...markHues(palette.pen), fromHex(palette.others)], plain)).toBeGreaterThanOrEqual(
      3,
    );
  });
});
