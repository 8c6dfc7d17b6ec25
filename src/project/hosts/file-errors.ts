const FILE_ERRORS: Record<string, string> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'a part of the path is not a folder',
  EEXIST: 'a part of the path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  ELOOP: 'it is a loop of symbolic links',
};

/** Why a file could not be read or written, as a clause. */
export const causeOfFileError = (error: unknown): string =>
  FILE_ERRORS[(error as NodeJS.ErrnoException).code ?? ''] ?? (error as Error).message.split('\n')[0] ?? '';
