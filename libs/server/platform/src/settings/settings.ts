import proxyAddr from '@fastify/proxy-addr';
import { count, listOf, oneOf, onOff, port, settingReader, text, url, type Format } from '@postil/system';
import { dataDirOf, libraryDirOf } from '../installation';
import { readHttps, type HttpsSettings } from './https';
import { readLimits, type Limits } from './limits';

export type ProcessRole = 'api' | 'gateway' | 'worker';

export interface Flags {
  port?: string;
  httpsPort?: string;
  host?: string;
  dataDir?: string;
  role?: string;
  archives?: string[];
}

const urlPrefix: Format<string> = {
  expected: 'a path such as /postil that does not start with /api, /sync or /assets',
  parse(given) {
    const segments = given.split('/').filter(Boolean);
    const plain = segments.every((segment) => /^[\w~-][\w.~-]*$/.test(segment));
    if (!plain || ['api', 'sync', 'assets'].includes(segments[0] ?? '')) return undefined;
    return segments.map((segment) => `/${segment}`).join('');
  },
};

const secret: Format<string> = {
  expected: 'at least 32 random characters',
  secret: true,
  parse: (given) => (given.length >= 32 ? given : undefined),
};

const proxyAddress: Format<string> = {
  expected: 'an address, a range such as 10.0.0.0/8, loopback or uniquelocal',
  parse(given) {
    try {
      proxyAddr.compile(given);
      return given;
    } catch {
      return undefined;
    }
  },
};

const origin: Format<string> = {
  expected: 'an origin such as https://school.example',
  parse(given) {
    const parsed = URL.parse(given);
    return parsed?.host ? `${parsed.protocol}//${parsed.host}` : undefined;
  },
};

/** Everything an admin can set, checked once at start. A flag wins over the environment. */
export class Settings {
  readonly roles: ReadonlySet<ProcessRole>;
  readonly host: string;
  readonly port: number;
  readonly https?: HttpsSettings;
  readonly dataDir: string;
  /** Always served, and where downloads go. In a cluster, every API and worker process must see the same one. */
  readonly libraryDir: string;
  /** Files, folders and URLs, as given to `postil serve`. */
  readonly archives: string[];
  readonly databaseUrl?: string;
  readonly redisUrl?: string;
  readonly registration: 'invite' | 'open' | 'closed';
  /** Unset, the admin area decides. */
  readonly libraryAccess?: 'anyone' | 'users';
  /** Spends memory, and some time at the start, so that no question or search waits for its tools. */
  readonly warmUp: boolean;
  readonly adminPassword?: string;
  readonly rateLimits: boolean;
  readonly limits: Limits;
  /** The address people use, with no slash at its end, when a proxy stands in front. */
  readonly publicUrl?: string;
  /** Empty, or a path with a slash at its start and none at its end. */
  readonly urlPrefix: string;
  readonly trustedProxies: string[];
  readonly allowedOrigins: string[];
  readonly metricsToken?: string;
  readonly logLevel: string;
  /** Seals other services' keys. Without it, one is made in the data folder. */
  readonly secretKey?: string;
  readonly openRouterUrl: string;
  readonly answerLimitMs: number;

  constructor(flags: Flags = {}, env: NodeJS.ProcessEnv = process.env) {
    const read = settingReader(env);
    const flag = settingReader({
      '--port': flags.port,
      '--https-port': flags.httpsPort,
      '--host': flags.host,
      '--role': flags.role,
    });

    const roleName = oneOf('all', 'api', 'gateway', 'worker');
    const role = flag('--role', roleName) ?? read('POSTIL_ROLE', roleName) ?? 'all';
    this.roles = new Set(role === 'all' ? (['api', 'gateway', 'worker'] as const) : [role]);
    this.host = flag('--host', text) ?? read('POSTIL_HOST', text) ?? '127.0.0.1';
    // Not from POSTIL_PORT, which Kubernetes sets to a URL in every pod beside a service named postil.
    this.port = flag('--port', port) ?? 8080;
    this.https = readHttps(read, flag('--https-port', port) ?? read('POSTIL_HTTPS_PORT', port));
    this.dataDir = dataDirOf(flags.dataDir, env);
    this.libraryDir = libraryDirOf(this.dataDir, env);
    this.archives = flags.archives ?? [];
    this.databaseUrl = read('DATABASE_URL', url('postgres', 'postgresql'));
    this.redisUrl = read('REDIS_URL', url('redis', 'rediss'));
    this.registration = read('POSTIL_REGISTRATION', oneOf('invite', 'open', 'closed')) ?? 'invite';
    this.libraryAccess = read('POSTIL_LIBRARY_ACCESS', oneOf('anyone', 'users'));
    this.warmUp = read('POSTIL_WARM_UP', onOff) ?? true;
    this.adminPassword = env.POSTIL_ADMIN_PASSWORD?.replace(/[\r\n]+$/, '') || undefined;
    this.rateLimits = read('POSTIL_RATE_LIMITS', onOff) ?? true;
    this.limits = readLimits(read);

    const publicUrl = URL.parse(read('POSTIL_PUBLIC_URL', url('http', 'https')) ?? '');
    const publicPath = settingReader({ 'The path of POSTIL_PUBLIC_URL': publicUrl?.pathname });
    this.urlPrefix =
      read('POSTIL_URL_PREFIX', urlPrefix) ?? publicPath('The path of POSTIL_PUBLIC_URL', urlPrefix) ?? '';
    this.publicUrl = publicUrl ? publicUrl.origin + this.urlPrefix : undefined;
    this.trustedProxies = read('POSTIL_TRUSTED_PROXIES', listOf(proxyAddress)) ?? [];
    this.allowedOrigins = read('POSTIL_ALLOWED_ORIGINS', listOf(origin)) ?? [];
    if (publicUrl) this.allowedOrigins.push(publicUrl.origin);

    this.secretKey = read('POSTIL_SECRET_KEY', secret);
    this.openRouterUrl =
      read('POSTIL_OPENROUTER_URL', url('http', 'https')) ?? 'https://openrouter.ai/api/v1';
    this.answerLimitMs = Math.min(read('POSTIL_ANSWER_SECONDS', count) ?? 120, 86_400) * 1000;

    this.metricsToken = read('POSTIL_METRICS_TOKEN', text);
    this.logLevel =
      read('POSTIL_LOG_LEVEL', oneOf('debug', 'info', 'warn', 'error', 'silent')) ??
      (process.stderr.isTTY ? 'warn' : 'info');
  }
}
