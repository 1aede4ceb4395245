// A frame shows one page after another. Whatever a page started must end with it, so that is enforced here, once,
// rather than left to each listener and timer. No archive's script ever runs in a frame that is used again.

let life = new AbortController();
const resets: (() => void)[] = [];

/** Aborted when the present page ends. */
export const pageSignal = (): AbortSignal => life.signal;

/** For state that a module keeps: `reset` runs at the end of every page. */
export const afterEachPage = (reset: () => void): void => void resets.push(reset);

export function endPage(): void {
  life.abort();
  life = new AbortController();
  for (const reset of resets) reset();
}

/** `callback`, but doing nothing once the present page has ended. */
export function duringPage<Args extends unknown[]>(callback: (...args: Args) => void): typeof callback {
  const { signal } = life;
  return (...args) => void (signal.aborted || callback(...args));
}

let isBound = false;

/** From now on, timers, resize observers and the listeners of the window and the document last for one page. */
export function bindToPages(): void {
  if (isBound) return;
  isBound = true;
  for (const target of [window, document] as EventTarget[]) {
    const listen = target.addEventListener.bind(target);
    target.addEventListener = (type, listener, options) => {
      listen(type, listener, options);
      life.signal.addEventListener('abort', () => target.removeEventListener(type, listener, options));
    };
  }
  const { setTimeout: wait, requestAnimationFrame: waitForFrame } = window;
  Object.assign(window, {
    setTimeout: (callback: () => void, delayMs?: number) => wait(duringPage(callback), delayMs),
    requestAnimationFrame: (callback: FrameRequestCallback) => waitForFrame(duringPage(callback)),
    ResizeObserver: class extends ResizeObserver {
      constructor(callback: ResizeObserverCallback) {
        super(callback);
        life.signal.addEventListener('abort', () => this.disconnect());
      }
    },
  });
}
