import { randomBytes } from 'node:crypto';

export const PASSWORD = 'a password for tests';

export interface TestUser {
  id: string;
  username: string;
  token: string;
}

export interface RequestOptions {
  as?: { token: string };
  /** Bytes are sent as they are, and anything else as JSON. */
  body?: unknown;
  headers?: Record<string, string>;
}

/** Talks to a Postil, or to a proxy in front of one. `url` has no slash at its end. */
export class ApiClient {
  constructor(public url: string) {}

  /** What a `y-websocket` provider takes as its server. */
  get syncUrl() {
    return `${this.url.replace(/^http/, 'ws')}/sync`;
  }

  fetch(method: string, path: string, { as, body, headers }: RequestOptions = {}) {
    const isJson = body !== undefined && !ArrayBuffer.isView(body);
    return fetch(this.url + path, {
      method,
      body: isJson ? JSON.stringify(body) : (body as BodyInit | undefined),
      headers: {
        ...(isJson && { 'content-type': 'application/json' }),
        ...(as && { authorization: `Bearer ${as.token}` }),
        ...headers,
      },
    });
  }

  /** Any answer, with its body parsed if it is JSON. */
  async request(method: string, path: string, options?: RequestOptions) {
    const response = await this.fetch(method, path, options);
    const text = await response.text();
    const body: any =
      text && response.headers.get('content-type')?.includes('json') ? JSON.parse(text) : text;
    return { status: response.status, headers: response.headers, body };
  }

  /** The body of a successful answer. Any other throws. */
  async call(method: string, path: string, as?: { token: string }, body?: unknown) {
    const answer = await this.request(method, path, { as, body });
    if (answer.status >= 300)
      throw new Error(`${method} ${path}: ${answer.status} ${JSON.stringify(answer.body)}`);
    return answer.body;
  }

  register(username = `user-${randomBytes(4).toString('hex')}`, password = PASSWORD) {
    return this.session('register', username, password);
  }

  login(username: string, password = PASSWORD) {
    return this.session('login', username, password);
  }

  /** A new group's id. The members join as editors. */
  async createGroup(owner: TestUser, members: TestUser[] = [], work = 'a_work'): Promise<string> {
    const { id } = await this.call('POST', '/api/layers', owner, { work, title: 'Study group' });
    for (const member of members) await this.join(id, owner, member);
    return id;
  }

  async invite(layerId: string, inviter: TestUser, role = 'editor'): Promise<string> {
    return (await this.call('POST', `/api/layers/${layerId}/invites`, inviter, { role })).code;
  }

  async join(layerId: string, inviter: TestUser, member: TestUser, role = 'editor') {
    await this.call('POST', `/api/invites/${await this.invite(layerId, inviter, role)}/accept`, member, {});
  }

  private async session(route: string, username: string, password: string): Promise<TestUser> {
    const { token, user } = await this.call('POST', `/api/auth/${route}`, undefined, { username, password });
    return { id: user.id, username: user.username, token };
  }
}
