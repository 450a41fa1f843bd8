import Table from 'cli-table3';

/** One line of a benchmark's result. A figure given for information has no target. */
export interface Row {
  readonly name: string;
  readonly measured: string | number;
  readonly target?: string;
  readonly met?: boolean;
}

export function verdict(met: boolean | undefined): string {
  return met === undefined ? '' : met ? 'met' : 'MISSED';
}

/** A table that reads well in a terminal and can be pasted into Markdown. */
export function formatTable(head: string[], rows: (string | number)[][]): string {
  const lines = ['top', 'bottom'].flatMap((edge) => [edge, `${edge}-mid`, `${edge}-left`, `${edge}-right`]);
  const blank = Object.fromEntries([...lines, 'mid', 'mid-mid', 'left-mid', 'right-mid'].map((name) => [name, '']));
  const table = new Table({ chars: { ...blank, left: '|', middle: '|', right: '|' }, style: { head: [], border: [] } });
  table.push(
    head,
    head.map(() => '---'),
    ...rows,
  );
  return table.toString();
}
