import { setTimeout as pause } from 'node:timers/promises';
import { formatSize } from '@postil/planner';
import { callJson, type Send } from '../client/signed-in';
import { print, printable } from '../output';

type Cell = string | number | null | undefined;

export const POLL_MS = 500;

export const sizeText = (bytes: number | null | undefined): string =>
  typeof bytes === 'number' ? formatSize(bytes) : '?';

/** A path with those of the values that are set as its query. */
export function withQuery(path: string, values: Record<string, unknown>): string {
  const given = Object.entries(values).flatMap(([key, value]) =>
    value === undefined ? [] : [[key, String(value)]],
  );
  return `${path}?${new URLSearchParams(given)}`;
}

/** The admin's API, and the two ways to print what it answers. */
export class AdminClient {
  constructor(
    private readonly send: Send,
    private readonly asJson: boolean,
  ) {}

  call<Reply = void>(method: string, path: string, body?: object): Promise<Reply> {
    return callJson(this.send, method, `admin/${path}`, body);
  }

  /** Asks until the answer is final. */
  async poll<Reply>(path: string, isFinal: (reply: Reply) => boolean): Promise<Reply> {
    for (;;) {
      const reply = await this.call<Reply>('GET', path);
      if (isFinal(reply)) return reply;
      await pause(POLL_MS);
    }
  }

  /** The reply itself for `--json`, and otherwise the rows, in columns. */
  show(reply: unknown, rows: Cell[][]): Promise<void> {
    if (this.asJson) return print(`${JSON.stringify(reply)}\n`);
    const texts = rows.map((row) => row.map((cell) => printable(String(cell ?? ''))));
    const widths: number[] = [];
    for (const row of texts)
      row.slice(0, -1).forEach((text, i) => (widths[i] = Math.max(widths[i] ?? 0, text.length)));
    return print(
      texts
        .map(
          (row) =>
            `${row
              .map((text, i) => text.padEnd(widths[i] ?? 0))
              .join('  ')
              .trimEnd()}\n`,
        )
        .join(''),
    );
  }
}

/** Commentary, which stays out of a script's way. */
export const tell = (text: string): void => console.error(printable(text));
