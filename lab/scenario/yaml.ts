import { isAlias, isCollection, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from 'yaml';
import type { Document, Node } from 'yaml';
import { InputError, type Origin } from '../../core/input-error.js';
import { LIMITS } from '../../core/limits.js';
import { escapeControls, quote } from '../../core/quote.js';
import { messageOf } from '../../core/run-error.js';
import type { Path } from './issues.js';

export interface ParsedYaml {
  readonly data: unknown;
  /** The line of the value at a path, or else of its nearest parent. */
  lineOf(path: Path): number | undefined;
}

const REASONS: Readonly<Record<string, string>> = {
  MULTIPLE_DOCS: 'a second document begins',
  RESOURCE_EXHAUSTION: 'it is nested too deeply',
};

const HINTS: Readonly<Record<string, string>> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  BAD_INDENT: 'Line up the keys of one map, and close every [ and {.',
  BLOCK_AS_IMPLICIT_KEY: 'Line up the keys of one map, and put quotes around text that holds ": ".',
  MULTILINE_IMPLICIT_KEY: 'Write each key as "key: value", with a space after the colon.',
  MULTIPLE_DOCS: 'Keep one document in a file.',
};

/** Mistakes that the faulty line shows better than the parser's code does. */
const SLIPS: readonly (readonly [RegExp, string])[] = [
  [/:\s+[>!]=?\s*[\d.]/, 'Put the comparison in quotes, as in ">= 0.95".'],
  [/(?:^|\s)\/[/*]/, 'A comment begins with #, even in JSON.'],
  [/^```/, 'Remove the Markdown fences.'],
];

/** Parses YAML or JSON. `originAt` places a line of the text for messages. */
export function parseYaml(text: string, originAt: (line?: number) => Origin): ParsedYaml {
  const lineCounter = new LineCounter();
  const lineAt = (offset: number): number => lineCounter.linePos(offset).line;
  // Text pasted from a web page has no-break spaces where it had spaces.
  const source = text.replaceAll('\u00a0', ' ');
  // The library's own check for repeated keys takes quadratic time.
  const options = { lineCounter, prettyErrors: false, merge: true, logLevel: 'error', uniqueKeys: false } as const;
  const document = parseDocument(source, options);

  const fault = document.errors[0] ?? document.warnings.find(({ code }) => code === 'TAG_RESOLVE_FAILED');
  if (fault) {
    const line = lineAt(fault.pos[0]);
    const written = source.split('\n', line).at(-1)!;
    const slip = SLIPS.find(([pattern]) => pattern.test(written.slice(0, 500)));
    const reason = REASONS[fault.code] ?? fault.message;
    throw new InputError({
      origin: originAt(line),
      cause: `not valid YAML at ${quote(written.trim())}: ${quote(reason).slice(1, -1)}`,
      suggestion: slip?.[1] ?? HINTS[fault.code],
    });
  }

  let data: unknown;
  try {
    checkStructure(document, (offset) => originAt(lineAt(offset)));
    data = document.toJS({ maxAliasCount: LIMITS.aliases });
  } catch (error) {
    if (error instanceof InputError) throw error;
    const isExcess = messageOf(error).startsWith('Excessive alias');
    const reason = isExcess ? `an alias is repeated more than ${LIMITS.aliases} times, the limit` : messageOf(error);
    throw new InputError({ origin: originAt(), cause: `the YAML cannot be expanded: ${escapeControls(reason)}` });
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

/** Refuses repeated keys, aliases of nothing, and more aliases than can be resolved quickly. */
function checkStructure(document: Document, originAt: (offset: number) => Origin): void {
  const refuse = (node: Node, cause: string, suggestion?: string): never => {
    throw new InputError({ origin: originAt(node.range?.[0] ?? 0), cause, suggestion });
  };
  const anchors = new Set<string>();
  let references = 0;
  visit(document, {
    Node(_, node) {
      if ((isAlias(node) || node.anchor) && ++references > LIMITS.aliases) {
        refuse(node, `there are more than ${LIMITS.aliases} anchors and aliases, which is the limit`);
      }
      if (node.anchor) anchors.add(node.anchor);
      if (isAlias(node) && !anchors.has(node.source)) {
        refuse(node, `no anchor above is called ${quote(node.source)}`, 'Put quotes around text that begins with *.');
      }
      const names = new Set<string>();
      for (const { key } of isMap(node) ? node.items : []) {
        if (!isScalar(key) || typeof key.value === 'symbol') continue;
        const name = String(key.value);
        if (names.has(name)) refuse(key, `${quote(name)} is given twice`, 'Remove one, or join their contents.');
        names.add(name);
      }
    },
  });
}
