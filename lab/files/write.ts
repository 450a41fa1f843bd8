import { accessSync, constants, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { InputError } from '../../core/input-error.js';
import { messageOf, RunError } from '../../core/run-error.js';

const CAUSES: Readonly<Record<string, string>> = {
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file would be larger than allowed',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the file system is read-only',
  ENOENT: 'its folder does not exist',
  EEXIST: 'a file has that name',
  ENOTDIR: 'a part of the path is a file',
  EISDIR: 'it is a folder',
  EPIPE: 'the pipe was closed',
};

/** Why a write failed, in plain words. */
export function writeFailure(error: unknown): string {
  return CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
}

/** Makes a folder for results. Call it before the work, so that a bad path costs no run. */
export function prepareFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  } catch (error) {
    throw new InputError({ cause: `cannot write to the folder ${folder}: ${writeFailure(error)}` });
  }
}

/** Replaces a file in one step, so that a full disk or a kill leaves the earlier one whole. */
export function writeWhole(path: string, contents: string | Uint8Array, mode?: number): void {
  const draft = `${path}.${process.pid}.tmp`;
  try {
    writeFileSync(draft, contents, { mode });
    renameSync(draft, path);
  } catch (error) {
    rmSync(draft, { force: true });
    throw new RunError(`cannot write ${path}: ${writeFailure(error)}`);
  }
}
