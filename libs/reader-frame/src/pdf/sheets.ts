import { firstIndex } from '@postil/anchoring';
import type { PdfFile } from '@postil/documents/pdf';
import { clamp, heightOf, minBy, type Point, widthOf } from '../frame/geometry';
import { debounced, throttled } from '../frame/scheduling';
import { EMS_ACROSS, MOST_PIXELS, Sheet, type SheetOwner } from './sheet';

/** At a zoom of 1, a page is as wide as the view, up to this. */
const WIDEST_PX = 960;
const GUTTER_PX = 8;
/** Firefox lays out nothing below about 17 million pixels. */
const TALLEST_PX = 15e6;
const UPDATE_MS = 60;
const SHARPEN_MS = 200;

/** The pages one below the other. It draws those that are on view and lets the others go. */
export class Sheets {
  readonly all: Sheet[];
  private held = new Set<Sheet>();
  /** Their words stay while they are off the screen. */
  private readonly pinned: Sheet[] = [];
  private zoom = 1;
  private width = 0;
  /** The width in the screen's own pixels. It follows a zoom only once that has come to rest. */
  private pixels = 0;
  private shape = Math.SQRT1_2;
  private turn = 0;
  private isStarted = false;
  private readonly sharpen = debounced(
    () => this.update(true),
    () => SHARPEN_MS,
  );

  constructor(file: PdfFile, owner: Pick<SheetOwner, 'nameOf' | 'onText'>) {
    const keepStill = (change: () => void): void => this.keepStill(change);
    const shared = { ...owner, file, keepStill };
    this.all = Array.from({ length: file.pageCount }, (_, i) => new Sheet(i + 1, shared));
    document.body.append(...this.all.map(({ element }) => element));
    addEventListener('resize', () => this.setZoom(this.zoom));
    addEventListener(
      'scroll',
      throttled(() => this.update(), UPDATE_MS),
    );
  }

  /** Counted from 1, and kept within the file. */
  get(page: number): Sheet {
    return this.all[clamp(page, 1, this.all.length) - 1]!;
  }

  /** The sheet at a height in the scrolling document, or the next one if that is between two. */
  at(y: number): Sheet {
    return this.get(firstIndex(this.all.length, (i) => this.all[i]!.box.bottom > y) + 1);
  }

  onView(): Sheet[] {
    return this.all.slice(this.at(scrollY).number - 1, this.at(scrollY + innerHeight - GUTTER_PX).number);
  }

  /** The one of which most is on view; the first of several that are whole, unless the end has been reached. */
  current(): Sheet {
    const isAtEnd = scrollY > 0 && scrollY + innerHeight >= document.documentElement.scrollHeight - 1;
    const hidden = ({ box }: Sheet): number =>
      Math.round(
        100 *
          (1 - (Math.min(box.bottom, scrollY + innerHeight) - Math.max(box.top, scrollY)) / heightOf(box)),
      );
    return minBy(isAtEnd ? this.onView().reverse() : this.onView(), hidden) ?? this.at(scrollY);
  }

  /** Pages that have not been read yet are taken to have this one's shape. */
  assumeShapeOf({ size }: Sheet): void {
    if (size) this.shape = clamp(size.width / size.height, 0.3, 3);
    this.keepStill(() => document.body.style.setProperty('--shape', String(this.shape)));
  }

  /** `about` is the point of the viewport that stays where it is. */
  setZoom(zoom: number, about?: Point): void {
    this.zoom = zoom;
    const fitted = Math.min(WIDEST_PX, document.documentElement.clientWidth - 2 * GUTTER_PX);
    const width = Math.round(clamp(zoom * fitted, 50, (TALLEST_PX * this.shape) / this.all.length));
    if (width !== this.width) {
      this.keepStill(() => document.body.style.setProperty('--width', `${(this.width = width)}px`), about);
      for (const sheet of this.held) sheet.fitWords();
      // Ink takes the width of its pen from this.
      document.body.style.fontSize = `${width / EMS_ACROSS}px`;
    }
    this.sharpen();
  }

  /** Draws the first page to be read and nothing else, so that it has the device to itself. */
  drawFirst(): Promise<void> {
    const sheet = this.current();
    this.held.add(sheet);
    return sheet.draw((this.pixels = Math.round(this.width * devicePixelRatio)));
  }

  /** From now on it follows the view. */
  start(): void {
    this.isStarted = true;
    this.update(true);
  }

  /** The pages on view come first, then their words, then their neighbours. */
  private update(isAtRest = false): void {
    if (!this.isStarted) return;
    if (isAtRest) this.pixels = Math.round(this.width * devicePixelRatio);
    const turn = ++this.turn;
    const shown = this.onView();
    const neighbours = [this.get((shown.at(-1)?.number ?? 0) + 1), this.get((shown[0]?.number ?? 0) - 1)];
    const drawn = this.pixels ** 2 / this.shape > MOST_PIXELS / 2 ? shown : [...shown, ...neighbours];
    const { anchorNode, focusNode } = getSelection()!;
    const isInUse = ({ element }: Sheet): boolean =>
      [anchorNode, focusNode, document.activeElement].some((node) => element.contains(node));
    const held = new Set([...shown, ...neighbours, ...this.pinned, ...[...this.held].filter(isInUse)]);
    for (const sheet of this.held) {
      if (!drawn.includes(sheet)) sheet.dropPicture();
      if (!held.has(sheet)) sheet.dropWords();
    }
    this.held = held;

    const fill = async (sheet: Sheet): Promise<void> => {
      if (drawn.includes(sheet)) await sheet.draw(this.pixels);
      if (this.held.has(sheet)) await sheet.setWords();
    };
    // Each goes its own way, since one may be waiting for the network.
    void Promise.any(shown.map(fill)).then(() => turn === this.turn && neighbours.map(fill), reportError);
  }

  /** Holds a page's words, wherever the view is, while `use` runs. */
  async withWords<T>(sheet: Sheet, use: () => T | Promise<T>): Promise<T> {
    this.pinned.push(sheet);
    this.held.add(sheet);
    try {
      await sheet.setWords();
      return await use();
    } finally {
      this.pinned.splice(this.pinned.indexOf(sheet), 1);
      this.update();
    }
  }

  private keepStill(
    change: () => void,
    { x, y }: Point = { x: document.documentElement.clientWidth / 2, y: 0 },
  ): void {
    const sheet = this.at(scrollY + y);
    const before = sheet.box;
    const across = (scrollX + x - before.left) / (widthOf(before) || 1);
    // The gap between pages does not grow with them.
    const gap = Math.min(0, scrollY + y - before.top);
    const down = (scrollY + y - gap - before.top) / (heightOf(before) || 1);
    change();
    const after = sheet.box;
    const [left, top] = [
      after.left + across * widthOf(after) - x,
      after.top + gap + down * heightOf(after) - y,
    ];
    // Scrolling, even to where it is, would stop a flick.
    if (Math.abs(top - scrollY) >= 1 || Math.abs(left - scrollX) >= 1) scrollTo(left, top);
  }
}
