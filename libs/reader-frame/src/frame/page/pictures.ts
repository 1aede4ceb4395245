import { pause, retryDelay } from '@postil/network';
import { afterEachPage, pageSignal } from '../page-lifetime';
import { fileUrl, isSelfContained, type Origin } from './files';
import { addressesOf, revealIfLazy } from './picture-addresses';

export const BLANK = 'data:image/gif;base64,R0lGODlhAQABAIAAAAAAAAAAACH5BAEAAAAALAAAAAABAAEAAAIBRAA7';
const LOAD_AHEAD = '150% 100%';
const LARGEST_ICON_PX = 32;

const pending = new WeakMap<Element, () => Promise<void>>();
/** Each picture's best address, as the page gave it. */
export const writtenAddresses = new WeakMap<Element, string | undefined>();
const failed = new Set<() => Promise<void>>();
const nearView = new IntersectionObserver(
  (entries) => {
    for (const { target, isIntersecting } of entries) {
      if (!isIntersecting) continue;
      nearView.unobserve(target);
      void pending.get(target)?.();
    }
  },
  { root: document, rootMargin: LOAD_AHEAD },
);
// A copy, since a picture with no address fails again at once, and would be met again for ever.
addEventListener('online', () => [...failed].forEach((load) => void load()));
afterEachPage(() => {
  nearView.disconnect();
  failed.clear();
});

function setState(image: HTMLImageElement, state: 'waiting' | 'icon' | 'shown' | 'missing'): void {
  image.dataset.postilPicture = state;
  // Wikipedia's formula shows its MathML only while it has no picture.
  image.closest('.mwe-math-element')?.toggleAttribute('data-postil-pictured', state !== 'missing');
}

export function preparePicture(image: HTMLImageElement, origin: Origin): void {
  revealIfLazy(image);
  const addresses = addressesOf(image);
  let failures = 0;
  const [width = 0, height = 0] = ['width', 'height'].map((name) => Number(image.getAttribute(name)));
  // Holding its place keeps the text still when the picture arrives.
  if (width && height) image.style.aspectRatio = `${width}/${height}`;
  for (const name of ['srcset', 'loading', 'crossorigin']) image.removeAttribute(name);
  image.src = BLANK;
  setState(image, 'waiting');
  const load = async (): Promise<void> => {
    const signal = pageSignal();
    let isOutOfReach = false;
    failed.delete(load);
    for (const href of addresses) {
      const url = await fileUrl(href, origin);
      if (pending.get(image) !== load) return;
      isOutOfReach ||= url === undefined;
      if (!url) continue;
      image.src = url;
      if (
        !(await image.decode().then(
          () => true,
          () => false,
        ))
      ) {
        if (signal.aborted) return;
        continue;
      }
      const isIcon = Math.min(width || image.naturalWidth, height || image.naturalHeight) <= LARGEST_ICON_PX;
      setState(image, isIcon ? 'icon' : 'shown');
      return;
    }
    failed.add(load);
    image.src = BLANK;
    setState(image, 'missing');
    // Without a box, it would never come near the view again.
    if (image.alt || isOutOfReach) image.removeAttribute('src');
    if (!isOutOfReach) return;
    // A bad line gives no sign when it is better. A picture that the reader has left waits until they return.
    await pause(retryDelay(++failures), signal);
    if (!signal.aborted && failed.has(load)) nearView.observe(image);
  };
  pending.set(image, load);
  writtenAddresses.set(image, addresses[0]);
}

/** For one that a script has given another address. */
export function forgetPicture(image: HTMLImageElement): void {
  pending.delete(image);
  delete image.dataset.postilPicture;
}

/** Detaches the pictures under `root` from their addresses, before any can be requested. */
export function preparePictures(root: ParentNode, origin: Origin): void {
  for (const image of root.querySelectorAll('img')) if (!pending.has(image)) preparePicture(image, origin);
  for (const text of root.querySelectorAll('svg text')) text.closest('svg')!.dataset.postilLettered = '';
  for (const image of root.querySelectorAll<SVGImageElement>('svg image')) {
    const href = image.href.baseVal;
    if (isSelfContained(href)) continue;
    image.href.baseVal = BLANK;
    void fileUrl(href, origin).then((url) => url && (image.href.baseVal = url));
  }
}

/** Loads each picture under `root` as the reader nears it. */
export function loadPicturesLazily(root: ParentNode): void {
  for (const image of root.querySelectorAll('img[data-postil-picture=waiting]')) nearView.observe(image);
}
