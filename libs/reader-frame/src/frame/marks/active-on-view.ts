import { type Box, heightOf } from '../geometry';

const GAP_PX = 12;

/** Scrolls no further than it takes. Of a passage that is taller than the view, any part will do. */
function reveal(box: Box): void {
  const [top, bottom] = [box.top - scrollY, box.bottom - scrollY];
  if (top >= 0 && bottom <= innerHeight) return;
  const isTall = heightOf(box) > innerHeight - 2 * GAP_PX;
  if (isTall && top < innerHeight / 2 && bottom > innerHeight / 2) return;
  scrollBy(0, isTall || top < 0 ? top - GAP_PX : bottom - innerHeight + GAP_PX);
}

/** Keeps the active mark on view as a phone's sheet of notes, and then its keyboard, take the room below it. */
export class ActiveOnView {
  private id: string | null = null;
  private isDue = false;

  constructor(private readonly boxOf: (markId: string) => Box | undefined) {
    let height = innerHeight;
    addEventListener('resize', () => {
      const before = height;
      height = innerHeight;
      const box = height < before && this.id ? boxOf(this.id) : undefined;
      // Unless the reader has scrolled away from it.
      if (box && box.bottom > scrollY && box.top < scrollY + before) reveal(box);
    });
  }

  set(id: string | null): void {
    [this.id, this.isDue] = [id, true];
    this.check();
  }

  /** A new note is made active before its mark is placed. */
  check(): void {
    const box = this.isDue && this.id ? this.boxOf(this.id) : undefined;
    if (!box) return;
    this.isDue = false;
    reveal(box);
  }
}
