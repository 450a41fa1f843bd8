/** A node's id, which is also its link and network address. */
export type Address = number;

export const BROADCAST: Address = -1;
/** Addresses above this are free for protocols to give to things that are not nodes, such as regions. */
export const MAX_NODE_ID: Address = 65_000;
