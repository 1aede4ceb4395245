import { drawn, type OpenOptions, type Resource } from '@postil/reader-frame';
import { goTo, type ReaderAddress } from '../../data/addresses/reader-address';
import { pause } from '../../lib/pause';
import { type Frame, nextFirstScreen, type Opened } from './frame';

/** A page that takes longer to read, or then to draw, gets its address first, and with that the sign that it is loading. */
const LONGEST_WAIT_MS = { reading: 150, drawing: 600 };

/**
 * Shows a page's first screen, and only then goes to its address. Drawing the reader's bars and panels afresh would
 * otherwise be a quarter of a slow device's wait.
 */
export async function openAhead(
  frame: Frame,
  address: ReaderAddress,
  reading: Promise<Resource | undefined>,
  show: (options: OpenOptions) => Promise<Opened>,
): Promise<void> {
  const from = location.href;
  // The focus comes back when the page is whole. Until then a screen reader would find nothing to land on.
  (document.activeElement as HTMLElement | null)?.blur();
  const firstScreen = nextFirstScreen(frame);
  const isDrawn = firstScreen.then(drawn);
  const whole = show({ fragment: address.fragment || undefined, restAfter: isDrawn.then(drawn) });
  const begun = (frame.begun = { address, firstScreen, whole });
  // The reader shows a failure once it has the address.
  const settled = whole.catch(() => undefined);
  const entry = await Promise.race([reading.catch(() => undefined), pause(LONGEST_WAIT_MS.reading)]);
  if (entry) await Promise.race([isDrawn, settled, pause(LONGEST_WAIT_MS.drawing)]);
  if (frame.begun === begun && location.href === from) goTo(address);
}
