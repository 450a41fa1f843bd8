const QUOTED_LENGTH = 60;

/** A user's text with nothing left in it that a terminal acts on. */
export function escapeControls(text: string): string {
  return text.replace(/[\p{Cc}\p{Cf}]/gu, (char) => `\\u{${char.codePointAt(0)!.toString(16)}}`);
}

/** A user's text as a message may show it: in quotes, short and harmless. */
export function quote(text: string): string {
  return `"${escapeControls(text.length > QUOTED_LENGTH ? `${text.slice(0, QUOTED_LENGTH)}…` : text)}"`;
}

/** A user's text as one word of a command that we print for a POSIX shell. */
export function shellWord(text: string): string {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
