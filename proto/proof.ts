import { createHmac, timingSafeEqual } from 'node:crypto';

/** Shows knowledge of a secret without sending it. `purpose` keeps one kind of proof from serving as another. */
export function prove(secret: string | Uint8Array, purpose: string, nonce: Uint8Array = new Uint8Array()): Buffer {
  return createHmac('sha256', secret).update(`${purpose}\n`).update(nonce).digest();
}

export function isProof(offered: Uint8Array, expected: Uint8Array): boolean {
  return offered.length === expected.length && timingSafeEqual(offered, expected);
}

export function joinProof(secret: string, nonce: Uint8Array): Buffer {
  return prove(secret, 'join', nonce);
}

export function welcomeProof(secret: string, run: number, session: number): Buffer {
  return prove(secret, `welcome ${run} ${session}`);
}
