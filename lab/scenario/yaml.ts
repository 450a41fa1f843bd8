import { isAlias, isCollection, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from 'yaml';
import { InputError, type Origin } from '../../core/input-error.js';
import { LIMITS } from '../../core/limits.js';
import { quote } from '../../core/quote.js';
import { messageOf } from '../../core/run-error.js';
import type { Path } from './issues.js';

export interface ParsedYaml {
  readonly data: unknown;
  /** The line of the value at a path, or else of its nearest parent. */
  lineOf(path: Path): number | undefined;
}

const HINTS: Readonly<Record<string, string>> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  DUPLICATE_KEY: 'Remove one of them, or join their contents.',
  BAD_INDENT: 'Line up the keys of one map, and close every [ and {.',
  BLOCK_AS_IMPLICIT_KEY: 'Line up the keys of one map, and put quotes around text that holds ": ".',
  MULTILINE_IMPLICIT_KEY: 'Write each key as "key: value", with a space after the colon.',
  MULTIPLE_DOCS: 'Keep one document in a file.',
};

/** Parses YAML or JSON. `originAt` places a line of the text for messages. */
export function parseYaml(text: string, originAt: (line?: number) => Origin): ParsedYaml {
  const lineCounter = new LineCounter();
  const lineAt = (offset: number): number => lineCounter.linePos(offset).line;
  // Text pasted from a web page has no-break spaces where it had spaces.
  const source = text.replaceAll('\u00a0', ' ');
  const document = parseDocument(source, { lineCounter, prettyErrors: false, merge: true, logLevel: 'error' });

  const fault = document.errors[0] ?? document.warnings.find(({ code }) => code === 'TAG_RESOLVE_FAILED');
  if (fault) {
    const line = lineAt(fault.pos[0]);
    const written = source.split('\n', line).at(-1)!;
    const isComparison = /:\s+(?:[>!]=?)\s*[\d.]/.test(written);
    const reason = fault.code === 'MULTIPLE_DOCS' ? 'a second document begins' : fault.message;
    throw new InputError({
      origin: originAt(line),
      cause: `not valid YAML at ${quote(written.trim())}: ${quote(reason).slice(1, -1)}`,
      suggestion: isComparison ? 'Put the comparison in quotes, as in ">= 0.95".' : HINTS[fault.code],
    });
  }

  let data: unknown;
  try {
    let aliases = 0;
    visit(document, { Alias: () => void aliases++ });
    if (aliases > LIMITS.aliases) throw new Error(`it has more than ${LIMITS.aliases} aliases, which is the limit`);
    data = document.toJS({ maxAliasCount: LIMITS.aliases });
  } catch (error) {
    throw new InputError({ origin: originAt(), cause: `the YAML cannot be expanded: ${messageOf(error)}` });
  }

  function lineOf(path: Path): number | undefined {
    let node: unknown = document.contents;
    let offset: number | undefined;
    for (const step of path) {
      if (isAlias(node)) node = node.resolve(document);
      if (!isCollection(node)) break;
      const entry = isMap(node)
        ? node.items.find(({ key }) => isScalar(key) && String(key.value) === String(step))
        : undefined;
      const marker = isSeq(node) ? node.items[Number(step)] : entry?.key;
      if (!isNode(marker)) break;
      offset = marker.range?.[0];
      node = entry ? entry.value : marker;
    }
    return offset === undefined ? undefined : lineAt(offset);
  }
  return { data, lineOf };
}
