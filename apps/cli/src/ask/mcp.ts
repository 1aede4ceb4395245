import { mkdir } from 'node:fs/promises';
import { serveOnStdio } from '@postil/server/mcp/stdio';
import { dataDirOf, libraryDirOf, version } from '@postil/server/platform/installation';

export interface McpFlags {
  mode: 'simple' | 'advanced';
  dataDir?: string;
}

export async function mcp(places: string[], { mode, dataDir }: McpFlags): Promise<never> {
  const library = libraryDirOf(dataDirOf(dataDir));
  if (places.length === 0) await mkdir(library, { recursive: true });
  await serveOnStdio(places.length > 0 ? places : [library], mode, version);
  // Search threads would keep the process alive.
  process.exit(0);
}
