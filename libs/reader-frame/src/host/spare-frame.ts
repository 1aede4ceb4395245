import type { Rehearsal } from '../messages';
import { resolveReference } from './addresses';
import type { ArchiveFiles } from './archive-files';
import { Sandbox } from './sandbox';

/** A page's styles are named near its start. */
const REHEARSED_LENGTH = 100_000;

/** A sandbox made ahead of its page, since making one is a third of the wait for a short article. */
export class SpareFrame {
  private ready?: { sandbox: Sandbox; files: ArchiveFiles };

  constructor(private readonly container: HTMLElement) {}

  prepare(files: ArchiveFiles, rehearsal?: Rehearsal): void {
    if (this.ready?.files === files) return;
    this.discard();
    const sandbox = new Sandbox(this.container, { runScripts: false, streamUrl: files.streamUrl('entry') });
    this.ready = { sandbox, files };
    sandbox.listen({
      onMessage(message) {
        if (message.type !== 'read') return;
        sandbox.answer(message.id, () => files.read(resolveReference(message.reference).paths));
      },
      onLost: () => this.discard(),
    });
    if (rehearsal)
      sandbox.send({ type: 'rehearse', ...rehearsal, html: rehearsal.html.slice(0, REHEARSED_LENGTH) });
  }

  take(files: ArchiveFiles): Sandbox | undefined {
    if (this.ready?.files !== files) this.discard();
    const sandbox = this.ready?.sandbox;
    this.ready = undefined;
    return sandbox;
  }

  discard(): void {
    this.ready?.sandbox.destroy();
    this.ready = undefined;
  }
}
