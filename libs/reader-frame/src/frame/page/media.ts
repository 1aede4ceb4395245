import { ask } from '../host';
import { pageSignal } from '../page-lifetime';
import { blobUrl, fileUrl, type Origin, readFile } from './files';

/** Resolves to whether the element can play from this address. */
function tryToLoad(media: HTMLMediaElement, url: string | null | undefined): Promise<boolean> {
  return new Promise((resolve) => {
    if (!url) return resolve(false);
    media.onloadedmetadata = () => resolve(true);
    media.onerror = () => resolve(false);
    media.src = url;
  });
}

async function loadMedia(media: HTMLMediaElement, addresses: string[], origin: Origin): Promise<void> {
  const poster = media.dataset.postilPoster;
  if (poster) void fileUrl(poster, origin).then((url) => url && media.setAttribute('poster', url));
  for (const track of media.querySelectorAll('track'))
    void readFile(track.dataset.postilSrc ?? '', origin).then(
      (file) => file && addCaptions(track, file.bytes),
    );
  for (const href of addresses) {
    if (await tryToLoad(media, await ask('streamUrl', { reference: { ...origin, href } }))) return;
    // Offline, or the stream wants a sign-in that the sandbox does not carry.
    if (await tryToLoad(media, await fileUrl(href, origin))) return;
  }
}

function addCaptions(track: HTMLTrackElement, bytes: Uint8Array): void {
  track.src = blobUrl(bytes, 'text/vtt');
  pageSignal().addEventListener('abort', () => URL.revokeObjectURL(track.src));
}

function setAside(element: Element, name: string): string | null {
  const value = element.getAttribute(name);
  if (value) element.setAttribute(`data-postil-${name}`, value);
  element.removeAttribute(name);
  return value;
}

/** Detaches audio and video from their addresses. The result loads each once it is in view. */
export function prepareMedia(root: ParentNode, origin: Origin): () => void {
  const addresses = new Map<Element, string[]>();
  for (const media of root.querySelectorAll('audio, video')) {
    if (!(media instanceof HTMLMediaElement)) continue;
    const sources = [...media.querySelectorAll('source')];
    const playable = sources.filter(({ type }) => !type || document.createElement('video').canPlayType(type));
    addresses.set(
      media,
      [media, ...playable].flatMap((source) => setAside(source, 'src') ?? []),
    );
    for (const source of sources) source.remove();
    for (const track of media.querySelectorAll('track')) setAside(track, 'src');
    setAside(media, 'poster');
    media.removeAttribute('crossorigin');
    Object.assign(media, { controls: true, autoplay: false, preload: 'metadata' });
  }
  const inView = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) {
      if (!isIntersecting) continue;
      inView.unobserve(target);
      void loadMedia(target as HTMLMediaElement, addresses.get(target)!, origin);
    }
  });
  pageSignal().addEventListener('abort', () => inView.disconnect());
  return () => addresses.forEach((_, media) => inView.observe(media));
}
