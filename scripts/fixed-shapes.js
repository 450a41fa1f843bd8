// The generated codec leaves out fields that are zero, so one kind of message comes in many object shapes, and
// every function that reads it is slow and is compiled again for each new shape. This gives each kind one shape.

const CONSTRUCTOR = /(?=const \w+ = function \(properties\) \{)/;

function rewrite(source) {
  // A oneof is told by which of its members is present.
  if (source.includes('oneOfGetter')) return source;
  const defaults = [...source.matchAll(/^ *\w+\.prototype\.(\w+) = (?!\$util\.empty)(.*);$/gm)];
  const fields = defaults.map(
    ([, name, zero]) => ` this.${name} = ${zero.replace('$util.newBuffer([])', '$noBytes')};`,
  );
  return source
    .replace('{', () => `{${fields.join('')}`)
    .replaceAll(/delete (message\.\w+);/g, '$1 = value;')
    .replaceAll(/ && \$Object\.hasOwnProperty\.call\(message, "\w+"\)/g, '');
}

/** Takes and returns the source of a static module from pbjs. The bytes on the wire stay the same. */
export function withFixedShapes(codec) {
  const [head, ...messages] = codec.split(CONSTRUCTOR);
  if (messages.length === 0) throw new Error('pbjs has changed its output: update scripts/fixed-shapes.js');
  return `const $noBytes = new Uint8Array(0);\n${head}${messages.map(rewrite).join('')}`;
}
