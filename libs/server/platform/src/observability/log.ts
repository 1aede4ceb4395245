import { destination, pino, stdTimeFunctions, type LogFn, type Logger } from 'pino';
import { errorCode } from '../system-error';

/** Drivers attach queries, parameters and passwords to their errors, so only these fields are kept. */
function describeError(error: unknown): object {
  if (!(error instanceof Error)) return { message: String(error) };
  return {
    type: error.name,
    code: errorCode(error) || undefined,
    message: error.message,
    stack: error.stack,
  };
}

/** JSON lines on stderr. Pass an error as `{ err }`. Never pass a URL: it may hold a token or an invitation. */
export class Log {
  readonly debug: LogFn;
  readonly info: LogFn;
  readonly warn: LogFn;
  readonly error: LogFn;

  constructor(level: string) {
    const output = destination({ fd: 2, sync: true });
    // A full disk or a closed terminal must not end the server.
    output.on('error', () => {});
    const logger: Logger = pino(
      {
        level,
        timestamp: stdTimeFunctions.isoTime,
        formatters: { level: (label) => ({ level: label }) },
        serializers: { err: describeError },
        redact: ['token', 'password', '*.token', '*.password', '*.authorization', '*.cookie'],
      },
      output,
    );
    this.debug = logger.debug.bind(logger);
    this.info = logger.info.bind(logger);
    this.warn = logger.warn.bind(logger);
    this.error = logger.error.bind(logger);
  }
}
