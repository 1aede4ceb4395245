import type { ArchiveFiles } from './archive-files';
import { Sandbox } from './sandbox';

/**
 * Keeps the last page's sandbox for the next page of the same archive. It has its code compiled and the archive's
 * styles parsed, which about halves the wait for a link.
 */
export class SandboxPool {
  private idle?: { sandbox: Sandbox; files: ArchiveFiles };

  constructor(private readonly container: HTMLElement) {}

  /** Has a sandbox load while its page is still being read. */
  prepare(files: ArchiveFiles): void {
    this.keep(this.take(files), files);
  }

  /** For a page whose scripts do not run. */
  take(files: ArchiveFiles): Sandbox {
    if (this.idle?.files !== files) this.clear();
    const kept = this.idle?.sandbox;
    this.idle = undefined;
    return kept ?? new Sandbox(this.container, { runScripts: false, streamUrl: files.streamUrl('entry') });
  }

  release(sandbox: Sandbox, files: ArchiveFiles): void {
    if (!this.idle && sandbox.clear()) this.keep(sandbox, files);
    else sandbox.destroy();
  }

  clear(): void {
    this.idle?.sandbox.destroy();
    this.idle = undefined;
  }

  private keep(sandbox: Sandbox, files: ArchiveFiles): void {
    this.idle = { sandbox, files };
    sandbox.listen({ onMessage() {}, onLost: () => this.clear() });
  }
}
