const CAUSES: Record<string, string> = {
  EACCES: 'permission denied',
  EADDRINUSE: 'the port is already in use',
  EADDRNOTAVAIL: 'this machine has no such address',
  EAI_AGAIN: 'the host name is unknown',
  ECONNREFUSED: 'the connection was refused',
  EDQUOT: 'the disk quota is used up',
  EEXIST: 'a file is in the way',
  EFBIG: 'the file is too large for this kind of disk',
  EISDIR: 'it is a folder',
  ENOENT: 'no such file or folder',
  ENOSPC: 'the disk is full',
  ENOTDIR: 'a file is in the way',
  ENOTFOUND: 'the host name is unknown',
  EPERM: 'permission denied',
  EROFS: 'the file system is read-only',
};

export function errorCode(error: unknown): string {
  return String((error as { code?: unknown } | null)?.code ?? '');
}

/** "Cannot write to /data: the disk is full." */
export function cannot(action: string, error: unknown): Error {
  const cause = CAUSES[errorCode(error)] ?? (error instanceof Error ? error.message : String(error));
  return new Error(`Cannot ${action}: ${cause.replace(/\.$/, '')}.`, { cause: error });
}
