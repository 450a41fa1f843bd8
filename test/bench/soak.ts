// 50 live nodes under random kills, restarts, partitions and damaged datagrams, then a healed phase.
// Usage: npm run soak -- [MINUTES] [SEED]. Linux only, because it reads memory from /proc.
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Random } from '../../core/random.js';
import { roughRelay } from '../support/rough-relay.js';
import { MANET, median } from './support/measure.js';
import { pssMegabytes, startLive } from './support/processes.js';
import { formatTable, verdict, type Row } from './support/rows.js';

const NODES = 50;
const HARMED_SHARE = 0.005;
const FAULT_GAP_S = 5;
/** The last stretch has no faults. Its first part outlasts AODV's wait after a reboot, and the end drains the buffers. */
const HEALED_S = { settle: 45, measure: 30, drain: 15 };

const [minutes = 15, seed = 1] = process.argv.slice(2).map(Number);
if (!(minutes >= 3 && minutes <= 600 && Number.isInteger(seed))) {
  console.error('Usage: npm run soak -- [MINUTES from 3 to 600] [SEED]');
  process.exit(2);
}
const duration = minutes * 60;
const faultsEnd = duration - HEALED_S.settle - HEALED_S.measure - HEALED_S.drain;
const random = new Random(seed, 'soak');

const folder = mkdtempSync(join(tmpdir(), 'manet-soak-'));
const file = join(folder, 'soak.json');
const traffic = [{ type: 'cbr', pairs: 10, start: 1, stop: duration - HEALED_S.drain, bytes: 512, rate: 2 }];
const mobility = { model: 'random-waypoint', speed: [1, 10] };
writeFileSync(file, JSON.stringify({ seed, duration, nodes: NODES, area: [800, 800], mobility, traffic }));

const emulator = startLive(['emulator', file, '--air-port', '0', '--port', '0', '--settle', '60']);
const airPort = Number((await emulator.says(/239\.[\d.]+:(\d+)/))[1]);
const controlPort = (await emulator.says(/http:\/\/[\w.]+:(\d+)/))[1];
const relay = await roughRelay(airPort, HARMED_SHARE);
const everStarted: ChildProcess[] = [];
const nodes = Array.from({ length: NODES }, (_, id) => startNode(id));
process.on('exit', () => {
  for (const child of [emulator.child, ...everStarted]) child.kill('SIGKILL');
  rmSync(folder, { recursive: true });
});
process.on('SIGINT', () => process.exit(1));

function startNode(id: number): ChildProcess {
  const args = ['node', '--id', `${id}`, '--emulator', `127.0.0.1:${relay.port}`, '--log-level', 'error'];
  everStarted.push(spawn(process.execPath, [MANET, ...args], { stdio: ['ignore', 'ignore', 'inherit'] }));
  return everStarted.at(-1)!;
}

const isAlive = (child: ChildProcess) => child.exitCode === null && child.signalCode === null;

async function shell(command: string) {
  const child = spawn(process.execPath, [MANET, 'shell', '--port', controlPort, '--json', '-c', command]);
  const [output, [status]] = await Promise.all([child.stdout.toArray(), once(child, 'exit')]);
  if (status !== 0) throw new Error(`"${command}" failed with status ${status}`);
  return JSON.parse(output.join(''));
}

/** Each does harm, and returns what undoes it. */
const FAULTS: ((id: number) => Promise<() => unknown>)[] = [
  async (id) => {
    nodes[id].kill('SIGKILL');
    return () => (nodes[id] = startNode(id));
  },
  async (id) => {
    await shell(`node stop ${id}`);
    return () => shell(`node start ${id}`);
  },
  async () => {
    const cut = 10 + random.below(30);
    await shell(`partition 0-${cut} ${cut + 1}-${NODES - 1}`);
    return () => shell('heal');
  },
];

await emulator.says(/nodes are ready/);
const began = performance.now();
const elapsed = () => (performance.now() - began) / 1000;
const memory: { emulator: number; node: number }[] = [];
let faults = 0;
while (elapsed() < faultsEnd - 2 * FAULT_GAP_S) {
  const survivors = nodes.filter(isAlive).map(({ pid }) => pssMegabytes(pid!));
  memory.push({ emulator: pssMegabytes(emulator.child.pid!), node: median(survivors) });
  const undo = await FAULTS[random.below(FAULTS.length)](random.below(NODES));
  await sleep(FAULT_GAP_S * 1000);
  await undo();
  await sleep(FAULT_GAP_S * 1000);
  if (++faults % 6 === 0) console.error(`${elapsed().toFixed(0)} of ${duration} s, ${faults} faults`);
}
await sleep((faultsEnd + HEALED_S.settle - elapsed()) * 1000);
const healed = await shell('stats');
const summary = await emulator.summary;
await Promise.race([Promise.all(nodes.filter(isAlive).map((child) => once(child, 'exit'))), sleep(10_000)]);
relay.close();

const dropped = Object.values(summary.drops).reduce((sum, count) => sum + count, 0);
const unexplained = summary.inFlight + (summary.drops.unreported ?? 0);
const recovered = (summary.delivered - healed.delivered - healed.inFlight) / (summary.sent - healed.sent);
const crashed = everStarted.filter(({ exitCode }) => exitCode).length;
const left = everStarted.filter(isAlive).length;

/** The last quarter of the faulty phase over its second quarter, by which time the heaps have their size. */
function growth(part: 'emulator' | 'node'): Row {
  const quarter = (index: number) =>
    median(memory.slice((index * memory.length) / 4, ((index + 1) * memory.length) / 4).map((sample) => sample[part]));
  const measured = `${quarter(1).toFixed(1)}, then ${quarter(3).toFixed(1)}`;
  return { name: `${part} PSS, MB`, measured, target: 'grows <= 15%', met: quarter(3) <= 1.15 * quarter(1) };
}

const rows: Row[] = [
  { name: 'seed, faults, damaged datagrams', measured: `${seed}, ${faults}, ${relay.harmed.total}` },
  { name: 'sent, delivered, dropped', measured: `${summary.sent}, ${summary.delivered}, ${dropped}` },
  { name: 'packets with no fate', measured: unexplained, target: '0', met: unexplained === 0 },
  { name: 'delivery once healed', measured: recovered.toFixed(3), target: '>= 0.9', met: recovered >= 0.9 },
  growth('emulator'),
  growth('node'),
  { name: 'nodes that crashed', measured: crashed, target: '0', met: crashed === 0 },
  { name: 'processes left', measured: left, target: '0', met: left === 0 },
];
const cells = rows.map((row) => [row.name, row.measured, row.target ?? '', verdict(row.met)]);
console.log(formatTable(['figure', 'measured', 'target', 'verdict'], cells));
process.exit(rows.some((row) => row.met === false) ? 1 : 0);
