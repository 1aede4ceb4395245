import { MODULE, rewriteModule } from './rewrite';

// The browser's own loader knows a module by its address, and a blob has one only once its text is final. So two
// blobs cannot import each other, and a browser of 2023 takes no import map after its first module.

type Namespace = Record<string, unknown>;

export interface Source {
  /** After any redirect. */
  url: string;
  text: string;
  isJson: boolean;
}

interface Module {
  namespace: Namespace;
  needs: Module[];
  stars: number[];
  /** Reads what it imports directly. */
  load(): Promise<void>;
  /** Runs it, the first time. */
  run(): Promise<unknown>;
}

type Mapping = Record<string, string>;
export interface ImportMap {
  imports?: Mapping;
  scopes?: Record<string, Mapping>;
}

const IS_ADDRESS = /^(\.{0,2}\/|[a-z][\w+.-]*:)/i;

const expose = (owner: object, name: string, get: () => unknown): void =>
  void Object.defineProperty(owner, name, { get, enumerable: true });

function addStarExports(namespace: Namespace, from: Module, seen = new Set<Module>()): void {
  for (const other of from.stars.map((index) => from.needs[index]!)) {
    if (seen.has(other)) continue;
    seen.add(other);
    for (const name of Object.keys(other.namespace))
      if (name !== 'default' && !(name in namespace)) expose(namespace, name, () => other.namespace[name]);
    addStarExports(namespace, other, seen);
  }
}

/** Each module after those that it imports, as far as circles allow. */
function inOrder(module: Module, seen = new Set<Module>(), order: Module[] = []): Module[] {
  seen.add(module);
  for (const other of module.needs) if (!seen.has(other)) inOrder(other, seen, order);
  order.push(module);
  return order;
}

/** Loads and runs a page's modules, each once. */
export class Modules {
  private readonly known = new Map<string, Promise<Module>>();
  private readonly compiled = new Map<string, Module>();

  constructor(
    private readonly read: (url: string) => Promise<Source>,
    private readonly pageUrl: string,
    private readonly importMap: ImportMap = {},
  ) {}

  async import(specifier: string, from: string): Promise<Namespace> {
    return this.evaluate(await this.find(this.resolve(specifier, from)));
  }

  /** One that is written in the page. */
  async runInline(text: string): Promise<Namespace> {
    return this.evaluate(this.compile({ url: this.pageUrl, text, isJson: false }));
  }

  private resolve(specifier: string, from: string): string {
    const { pageUrl, importMap } = this;
    const full = (name: string, base: string): string =>
      IS_ADDRESS.test(name) ? new URL(name, base).href : name;
    const longestFirst = <Value>(map: Record<string, Value> = {}): [string, Value][] =>
      Object.entries(map).sort(([a], [b]) => b.length - a.length);
    const covers = (key: string, name: string): boolean =>
      key === name || (key.endsWith('/') && name.startsWith(key));
    const wanted = full(specifier, from);
    const scopes = longestFirst(importMap.scopes).filter(([scope]) =>
      covers(new URL(scope, pageUrl).href, from),
    );
    for (const mapping of [...scopes.map(([, each]) => each), importMap.imports])
      for (const [name, target] of longestFirst(mapping)) {
        const key = full(name, pageUrl);
        if (covers(key, wanted)) return new URL(target + wanted.slice(key.length), pageUrl).href;
      }
    if (IS_ADDRESS.test(specifier)) return wanted;
    throw new TypeError(`Failed to resolve module specifier "${specifier}"`);
  }

  private find(url: string): Promise<Module> {
    if (!this.known.has(url)) {
      const module = this.read(url).then((source) => {
        if (!this.compiled.has(source.url)) this.compiled.set(source.url, this.compile(source));
        return this.compiled.get(source.url)!;
      });
      this.known.set(url, module);
      // The line may be better at the next try.
      module.catch(() => this.known.delete(url));
    }
    return this.known.get(url)!;
  }

  private compile({ url, text, isJson }: Source): Module {
    const source = isJson ? `export default JSON.parse(${JSON.stringify(text)})` : text;
    const { code, specifiers, imports, stars } = rewriteModule(source, url);
    const namespace = Object.create(null, { [Symbol.toStringTag]: { value: 'Module' } }) as Namespace;
    let start!: () => void;
    const module = {
      namespace,
      stars,
      needs: [] as Module[],
      imports: Object.create(null) as Namespace,
      meta: { url, resolve: (specifier: string) => this.resolve(specifier, url) },
      link(getters: Record<string, () => unknown>): Promise<void> {
        for (const name of Object.keys(getters).sort()) expose(namespace, name, getters[name]!);
        return new Promise((resolve) => (start = resolve));
      },
      load: async (): Promise<void> => {
        module.needs = await Promise.all(specifiers.map((each) => this.find(this.resolve(each, url))));
      },
      run: (): Promise<unknown> => (start(), finished),
    };
    for (const { local, from, name } of imports)
      expose(module.imports, local, () => {
        const other = module.needs[from]!.namespace;
        return name === undefined ? other : other[name];
      });
    const finished = (Function(MODULE, code) as (record: unknown) => Promise<unknown>)(module);
    return module;
  }

  private async evaluate(root: Module): Promise<Namespace> {
    const seen = new Set<Module>();
    const load = async (module: Module): Promise<void> => {
      if (seen.has(module)) return;
      seen.add(module);
      await module.load();
      await Promise.all(module.needs.map(load));
    };
    await load(root);
    const order = inOrder(root);
    for (const module of order) addStarExports(module.namespace, module);
    for (const module of order) await module.run();
    return root.namespace;
  }
}
