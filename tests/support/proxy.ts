import { spawn } from 'node:child_process';
import { chmodSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findProgram } from './programs';
import { endProcess } from './server';
import { projectRoot } from './shared-data';
import { eventually } from './wait';

export const nginx = findProgram('nginx') ?? ['/usr/sbin/nginx'].find(existsSync);

/** Runs deploy/nginx.conf with only its addresses and file paths changed. */
export async function startProxy(port: number, upstreams: Record<string, number>) {
  const folder = mkdtempSync(join(tmpdir(), 'postil-proxy-'));
  chmodSync(folder, 0o755);
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (kind) => `${kind}_temp_path ${kind};`,
  );
  const config = readFileSync(join(projectRoot, 'deploy/nginx.conf'), 'utf8')
    .replace(/server ([\w-]+):8080/g, (_, name) => `server 127.0.0.1:${upstreams[name]}`)
    .replace('listen 8080', `listen 127.0.0.1:${port}`)
    .replace('/tmp/nginx.pid', 'nginx.pid')
    .replace('/dev/stdout', 'access.log')
    .replace('http {', `http { ${temporary.join(' ')}`);
  writeFileSync(join(folder, 'nginx.conf'), config);

  const child = spawn(nginx!, ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr', '-g', 'daemon off;']);
  let errors = '';
  child.stderr.on('data', (text) => (errors += text));
  await eventually(() => {
    if (!existsSync(join(folder, 'nginx.pid'))) throw new Error(`nginx did not start: ${errors}`);
  });
  return {
    log: () => errors + readFileSync(join(folder, 'access.log'), 'utf8'),
    async stop() {
      await endProcess(child, 'SIGTERM');
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
