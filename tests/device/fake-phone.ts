import { once } from 'node:events';
import * as fs from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { basename, dirname, extname, join } from 'node:path';
import type { BrowserContext } from 'playwright-core';
import mime from 'mime';
import { projectRoot } from '../support/shared-data';

export const FREE_BYTES = 5e9;

type Options = Record<string, any>;

/**
 * Stands in for the native half of Capacitor, by what its Java and Swift sources do: the web server that serves
 * the app and its files, and the plugins' methods. The app's own code and the plugins' JavaScript are the real ones.
 */
export async function startFakePhone(folder: string) {
  const keychain = new Map<string, string>();
  const shared: Options[] = [];
  const state = { minimized: false, canPrint: true, printed: [] as string[] };
  const fileOf = (directory: string | undefined, path: string) =>
    directory ? join(folder, directory, path) : path.replace(/^(file|content):\/\//, '');
  const at = ({ directory, path }: Options) => fileOf(directory, path);
  const describe = (file: string) => ({ name: basename(file), size: fs.statSync(file).size });

  const plugins: Record<string, Record<string, (options: Options) => unknown>> = {
    App: { minimizeApp: () => void (state.minimized = true) },
    CommunityDevice: { getInfo: () => ({ diskFree: 1, realDiskFree: FREE_BYTES }) },
    Printer: {
      print({ name }) {
        if (!state.canPrint) throw new Error('No print service');
        state.printed.push(name);
      },
    },
    Share: { share: (options) => void shared.push(options) },
    SecureStorage: {
      internalGetItem: ({ prefixedKey }) => ({ data: keychain.get(prefixedKey) ?? null }),
      internalSetItem: ({ prefixedKey, data }) => void keychain.set(prefixedKey, data),
      internalRemoveItem: ({ prefixedKey }) => ({ success: keychain.delete(prefixedKey) }),
    },
    Filesystem: {
      getUri: (options) => ({ uri: `file://${at(options)}` }),
      stat: (options) => describe(at(options)),
      readdir: (options) => ({
        files: fs.readdirSync(at(options)).map((name) => describe(join(at(options), name))),
      }),
      rename: ({ directory, from, toDirectory, to }) =>
        fs.renameSync(fileOf(directory, from), fileOf(toDirectory, to)),
      rmdir: (options) => fs.rmSync(at(options), { recursive: options.recursive }),
      deleteFile: (options) => fs.rmSync(at(options)),
      appendFile: (options) => fs.appendFileSync(at(options), Buffer.from(options.data, 'base64')),
      writeFile(options) {
        if (options.recursive) fs.mkdirSync(dirname(at(options)), { recursive: true });
        fs.writeFileSync(at(options), Buffer.from(options.data, 'base64'));
        return { uri: `file://${at(options)}` };
      },
    },
  };

  const server = createServer(({ url, headers }, reply) => {
    const path = decodeURIComponent(new URL(url!, 'http://localhost').pathname);
    const own = /^\/_capacitor_(?:file|content)_(.*)/.exec(path)?.[1];
    const file = own ?? join(projectRoot, 'dist/mobile', extname(path) ? path : 'index.html');
    if (!fs.existsSync(file)) return void reply.writeHead(404).end();
    const [start = 0, end = Infinity] = headers.range?.match(/\d+/g)?.map(Number) ?? [];
    reply.writeHead(headers.range ? 206 : 200, {
      'content-type': mime.getType(file) ?? 'application/octet-stream',
    });
    fs.createReadStream(file, { start, end }).pipe(reply);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  async function install(context: BrowserContext, platform: 'android' | 'ios') {
    await context.exposeFunction('callNative', (plugin: string, method: string, options: Options) => {
      try {
        return { result: plugins[plugin][method](options) };
      } catch (error: any) {
        return {
          error: { message: error.message, code: `OS-PLUG-FILE-00${error.code === 'ENOENT' ? '08' : '13'}` },
        };
      }
    });
    const headers = Object.entries(plugins).map(([name, methods]) => ({
      name,
      methods: [
        ...Object.keys(methods).map((each) => ({ name: each, rtype: 'promise' })),
        { name: 'addListener' },
      ],
    }));
    await context.addInitScript(
      ([platform, PluginHeaders]) => {
        if (window !== top) return;
        const page = window as any;
        delete (Navigator.prototype as any).serviceWorker;
        Object.assign(
          page,
          platform === 'ios' ? { webkit: { messageHandlers: { bridge: {} } } } : { androidBridge: {} },
        );
        page.nativeListeners = {};
        page.Capacitor = {
          PluginHeaders,
          convertFileSrc: (url: string) =>
            url.replace(/^(file|content):\/\//, `${location.origin}/_capacitor_$1_`),
          nativeCallback: (_plugin: string, _method: string, { eventName }: Options, listener: unknown) =>
            void (page.nativeListeners[eventName] = listener),
          async nativePromise(...call: unknown[]) {
            const { result, error } = await page.callNative(...call);
            if (error) throw Object.assign(new Error(error.message), error);
            return result;
          },
        };
      },
      [platform, headers] as const,
    );
  }

  const port = (server.address() as AddressInfo).port;
  return { port, keychain, shared, state, install, close: () => server.close().closeAllConnections() };
}
