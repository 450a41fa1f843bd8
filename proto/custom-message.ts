import { createRequire } from 'node:module';
import type * as Protobuf from 'protobufjs';
import { messageOf } from '../core/run-error.js';
import type { Draft, Packet } from './messages.js';

export interface MessageCodec<Message> {
  pack(message: Partial<Message>): Draft<Packet>;
  /** Undefined if the packet holds no such message, or a broken one. */
  unpack(packet: Packet): Message | undefined;
}

/**
 * The codec for a user's protocol, from the text of a proto3 schema. The first message in the text goes on the
 * air; give it a field for each kind if there are several.
 */
export function defineMessage<Message = Record<string, unknown>>(schema: string): MessageCodec<Message> {
  const protobuf = createRequire(import.meta.url)('protobufjs') as typeof Protobuf;
  let type: Protobuf.Type | undefined;
  try {
    const { root, package: name } = protobuf.parse(
      /^\s*syntax\b/m.test(schema) ? schema : `syntax = "proto3"; ${schema}`,
    );
    const namespace = name === undefined ? root.resolveAll() : (root.resolveAll().lookup(name) as Protobuf.Namespace);
    type = (namespace as Protobuf.Namespace).nestedArray.find((item) => item instanceof protobuf.Type);
  } catch (error) {
    throw new Error(`the message schema is not valid proto3: ${messageOf(error)}`, { cause: error });
  }
  if (!type) throw new Error('the message schema holds no message');
  const codec = type;
  return {
    // The first byte tells a message of zeros, which encodes to nothing, from no message.
    pack: (message) => ({ custom: codec.encode(message, protobuf.Writer.create().uint32(1)).finish() }),
    unpack({ custom }) {
      try {
        return custom.length > 0 ? (codec.decode(custom.subarray(1)) as Message) : undefined;
      } catch {
        return undefined;
      }
    },
  };
}
