import { resolve } from 'node:path';
import { Lines } from '../../emulator/mobility/traces/lines.js';
import type { Data, SourceDocument } from './document.js';
import type { Path } from './issues.js';
import type { ScenarioSource } from './scenario.js';
import { readTextFile, shownPath } from './text-file.js';

/** The files that one scenario names. */
export class NamedFiles {
  readonly list: { at: Path; path: string }[] = [];

  constructor(
    private readonly document: SourceDocument,
    readonly directory: string,
  ) {}

  /** The absolute path of the file named at `at`. A path saved on Windows works everywhere. */
  locate(at: Path, name: string): string {
    const path = resolve(this.directory, name.replaceAll('\\', '/'));
    this.list.push({ at, path });
    return path;
  }

  /** Parses the file named at `at`, and passes its warnings to the scenario. */
  async parse<T>(at: Path, name: string, parser: (lines: Lines) => T | Promise<T>): Promise<T> {
    const path = this.locate(at, name);
    const lines = new Lines(shownPath(path), await readTextFile(path, { origin: this.document.originOf(at) }));
    const result = await parser(lines);
    this.document.warnings.push(...lines.warnings);
    return result;
  }
}

/** A copy of the scenario's data, with something else in place of each file's name. */
export function replaceFiles({ document, files }: ScenarioSource, replacement: (path: string) => string): Data {
  const copy = structuredClone(document) as Data;
  for (const { at, path } of files) {
    const parent = at.slice(0, -1).reduce((part, key) => part[key] as Data, copy);
    parent[at.at(-1)!] = replacement(path);
  }
  return copy;
}
