import type { OpenArchive } from '../../../data/archives/open-archive';
import { createStore } from '../../../lib/store';
import { attachMedia } from './attach-media';
import type { MediaFile } from './video-page';

export interface PlaybackState {
  seconds: number;
  /** Unknown until the file has been opened. */
  duration?: number;
  /** Counts the times that the reader chose a moment, or pressed play. */
  jumps: number;
  problem?: unknown;
}

/** One video's element and its place, which outlasts a source that fails and is known before any has loaded. */
export class Playback {
  readonly state = createStore<PlaybackState>({ seconds: 0, jumps: 0 });
  private media?: HTMLMediaElement;
  private wantsToPlay = false;

  /** Returns the way to let go of the element. */
  attach(media: HTMLMediaElement, archive: OpenArchive, file: MediaFile): () => void {
    const life = new AbortController();
    const { signal } = life;
    const on = (type: string, listener: () => void): void =>
      media.addEventListener(type, listener, { signal });
    const isLoaded = (): boolean => media.readyState > 0 && !media.error;
    on('loadedmetadata', () => {
      const { seconds } = this.state.get();
      if (seconds > 0) media.currentTime = seconds;
      if (this.wantsToPlay) this.play();
    });
    on('durationchange', () => Number.isFinite(media.duration) && this.change({ duration: media.duration }));
    on('timeupdate', () => isLoaded() && this.change({ seconds: media.currentTime }));
    on('seeking', () => isLoaded() && this.jump(media.currentTime));
    on('play', () => {
      this.wantsToPlay = true;
      this.jump(this.state.get().seconds);
    });
    on('pause', () => isLoaded() && (this.wantsToPlay = false));
    const release = (): void => {
      life.abort();
      media.removeAttribute('src');
      media.load();
    };
    this.media = media;
    this.change({ problem: undefined });
    attachMedia(media, archive, file, signal).catch((problem: unknown) => {
      if (signal.aborted) return;
      console.warn(problem, media.error?.message);
      release();
      this.change({ problem });
    });
    return release;
  }

  goTo(seconds: number): void {
    if (this.media?.readyState) this.media.currentTime = seconds;
    this.jump(seconds);
  }

  play(): void {
    this.wantsToPlay = true;
    // A browser may refuse to start by itself. The player then shows its own button.
    if (this.media?.readyState) this.media.play().catch(() => {});
  }

  pause(): void {
    this.wantsToPlay = false;
    this.media?.pause();
  }

  toggle(): void {
    if (this.media?.paused) this.play();
    else this.pause();
  }

  private jump(seconds: number): void {
    this.change({ seconds, jumps: this.state.get().jumps + 1 });
  }

  private change(fields: Partial<PlaybackState>): void {
    this.state.set({ ...this.state.get(), ...fields });
  }
}
