import type { Rehearsal } from '../messages';
import type { ArchiveFiles } from './archive-files';
import { Sandbox } from './sandbox';

/** Only a page's head and top are rehearsed. */
const REHEARSED_LENGTH = 100_000;

/** The sandbox for the next page: the one that showed the page before, or else one made ahead. A new one doubles the wait. */
export class SpareFrame {
  /** Without `files`, it suits any archive that does not stream. */
  private ready?: { sandbox: Sandbox; files?: ArchiveFiles };

  constructor(private readonly container: HTMLElement) {}

  prepare(files?: ArchiveFiles, rehearsal?: Rehearsal): void {
    if (this.suits(files)) return;
    this.discard();
    const sandbox = new Sandbox(this.container, { runScripts: false, streamUrl: files?.streamUrl('entry') });
    this.keep(sandbox, files);
    if (rehearsal)
      sandbox.send({ type: 'rehearse', ...rehearsal, html: rehearsal.html.slice(0, REHEARSED_LENGTH) });
  }

  take(files: ArchiveFiles): Sandbox | undefined {
    if (!this.suits(files)) this.discard();
    const sandbox = this.ready?.sandbox;
    this.ready = undefined;
    return sandbox;
  }

  takeBack(sandbox: Sandbox, files: ArchiveFiles): void {
    if (!this.ready && sandbox.clear()) this.keep(sandbox, files);
    else sandbox.destroy();
  }

  discard(): void {
    this.ready?.sandbox.destroy();
    this.ready = undefined;
  }

  private suits(files?: ArchiveFiles): boolean {
    const { ready } = this;
    return !!ready && (ready.files ? ready.files === files : !files?.streamUrl('entry'));
  }

  private keep(sandbox: Sandbox, files?: ArchiveFiles): void {
    this.ready = { sandbox, files };
    sandbox.listen({
      onMessage(message) {
        if (message.type === 'read') sandbox.answer(message.id, async () => files?.answer(message.reference));
        if (message.type === 'typeset' || message.type === 'mathStyles')
          sandbox.answer(message.id, async () => undefined);
      },
      onLost: () => this.discard(),
    });
  }
}
