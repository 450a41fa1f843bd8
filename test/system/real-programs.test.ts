import { randomBytes } from 'node:crypto';
import { chmodSync, cpSync, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { packagePath } from '../../lab/files/package-path.js';
import { MANET, scratch, start, startManet, until } from '../support/process.js';

const ISOLATED = ['-n', 'sh', '-c', 'ip link set lo up && exec "$@"', 'sh'];

/** Runs configs/ladder.yaml in a network namespace of its own. */
async function ladder(flags: string[], manet = [process.execPath, MANET]) {
  const run = start('unshare', [...ISOLATED, ...manet, 'run', 'ladder', ...flags]);
  await run.says(/nodes are ready/);
  const beside = (...command: string[]) => start('nsenter', ['-t', `${run.child.pid}`, '-n', ...command]);
  function on(id: number, ...command: string[]) {
    const program = beside(...manet, 'exec', `${id}`, '--port', '7340', '--', ...command);
    onTestFinished(async () => void (program.child.kill('SIGTERM'), await program.ended));
    return program;
  }
  const shell = async (line: string) => JSON.parse(await output(beside(...manet, 'shell', '--json', '-c', line)));
  return { beside, on, shell };
}

async function output({ ended }: ReturnType<typeof start>) {
  const { status, stdout, stderr } = await ended;
  expect(status, `${stdout}${stderr}`).toBe(0);
  return stdout;
}

async function hopsTo3(on: (id: number, ...command: string[]) => ReturnType<typeof start>) {
  const lines = await output(on(0, 'traceroute', '-n', '-q', '1', '-N', '1', '-w', '20', '10.77.0.4'));
  return [...lines.matchAll(/^ *\d+ +10\.77\.0\.(\d+)/gm)].map(([, host]) => Number(host) - 1);
}

test('ping, traceroute and iperf3 work over three hops', async () => {
  const { on } = await ladder(['--tun', '--set', 'protocol.rreqRetries=0', '--set', 'protocol.netDiameter=5']);
  expect(await output(on(0, 'ping', '-c', '2', '-w', '60', '-M', 'do', '-s', '1472', '10.77.0.4'))).toMatch(/ttl=62/);
  expect((await hopsTo3(on)).join(' ')).toMatch(/^[14] [25] 3$/);
  const nobody = await on(0, 'ping', '-c', '1', '-W', '60', '10.77.0.99').ended;
  expect(nobody).toMatchObject({ status: 1, stdout: expect.stringContaining('Destination Host Unreachable') });

  const server = on(3, 'iperf3', '--server', '--one-off', '--forceflush');
  await until(() => server.output.stdout.includes('listening'));
  const { end } = JSON.parse(await output(on(0, 'iperf3', '--client', '10.77.0.4', '--time', '4', '--json')));
  // Three hops in one collision domain share 2 Mb/s.
  expect(end.sum_received.bits_per_second).toBeGreaterThan(0);
  expect(end.sum_received.bits_per_second).toBeLessThan(2e6 / 3);
});

test('a file copied over TCP arrives intact across a forced change of route', async () => {
  const { on, shell } = await ladder(['--tun']);
  const [original, copy] = ['original', 'copy'].map((name) => join(scratch(), name));
  writeFileSync(original, randomBytes(400_000));
  const [relay] = await hopsTo3(on);

  const receive = `net.createServer((s) => s.pipe(fs.createWriteStream(process.argv[1])).on('close', () => process.exit()))
    .listen(9000, () => console.error('listening'))`;
  const receiver = on(3, process.execPath, '-e', receive, copy);
  await receiver.says(/listening/);
  // The second half waits for the end of stdin, so the cut always falls inside the transfer.
  const send = `const file = fs.readFileSync(process.argv[1]), s = net.connect(9000, '10.77.0.4');
    s.write(file.subarray(0, 3e5)); process.stdin.resume().on('end', () => s.end(file.subarray(3e5)))`;
  const sender = on(0, process.execPath, '-e', send, original);
  await until(() => existsSync(copy) && statSync(copy).size > 50_000);
  for (const neighbor of [0, 2, 5]) await shell(`link down ${relay} ${neighbor}`);
  sender.child.stdin!.end();

  await output(receiver);
  expect(readFileSync(copy).equals(readFileSync(original))).toBe(true);
  expect((await hopsTo3(on))[0]).toBe(5 - relay);
});

/** The command as `nobody`. Hosts differ in the mode of /dev/net/tun, so it gets its own in a private mount namespace. */
function manetAsNobody(deviceMode: string) {
  const folder = scratch();
  chmodSync(folder, 0o755);
  for (const part of [
    'dist',
    'configs',
    'package.json',
    'node_modules/koffi',
    'node_modules/@koromix',
    'node_modules/ws',
  ]) {
    cpSync(packagePath(part), join(folder, part), { recursive: true, dereference: true });
  }
  const nobody = ['setpriv', '--reuid=65534', '--regid=65534', '--clear-groups'];
  const ownDevice = `mount -t tmpfs tmpfs /dev/net && mknod -m ${deviceMode} /dev/net/tun c 10 200 && exec "$@"`;
  return ['unshare', '-m', 'sh', '-c', ownDevice, 'sh', ...nobody, process.execPath, join(folder, 'dist/manet.js')];
}

test('a user who may not open the TUN device is told what to ask for', async () => {
  const run = start('unshare', [...ISOLATED, ...manetAsNobody('600'), 'run', 'ladder', '--tun']);
  const { status, stderr } = await run.ended;
  expect(status).toBe(1);
  expect(stderr).toMatch(/cannot open \/dev\/net\/tun: EACCES\n.*let you read and write it/);
});

test('a user who is not root gets namespaces too', async () => {
  const { on } = await ladder(['--tun'], manetAsNobody('666'));
  expect(await output(on(0, 'ping', '-c', '1', '-w', '60', '10.77.0.4'))).toMatch(/ttl=62/);
});

test("gpsd reads the feed, and gpspipe reports the node's position within a metre", async () => {
  const { beside } = await ladder(['--nmea-port', '10110']);
  beside('gpsd', '--foreground', '--nowait', 'tcp://127.0.0.1:10112');
  const report = await until(async () => {
    const { stdout } = await beside('gpspipe', '--json', '--count', '8', '127.0.0.1').ended;
    const reports = stdout.split('\n').flatMap((line) => (line ? [JSON.parse(line)] : []));
    return reports.find(({ class: kind, mode, time }) => kind === 'TPV' && mode === 3 && time);
  });
  // At 51.48° north, a degree of latitude is 111,257 m, and one of longitude 69,474 m. Node 2 is at (400, 170).
  const [x, y] = [(report.lon + 0.0015) * 69_474, (report.lat - 51.4779) * 111_257];
  expect(Math.hypot(x - 400, y - 170)).toBeLessThan(1);
  expect(new Date(report.time).getUTCFullYear()).toBeGreaterThan(2017);
});

test('tshark decodes a capture with the command in the manual, in the numbers of the summary', async () => {
  const cwd = scratch();
  const summary = JSON.parse(await output(startManet(['simulate', 'demo', '--pcap', 'demo.pcap', '--json'], { cwd })));
  cpSync(packagePath('proto'), join(cwd, 'proto'), { recursive: true });
  const [command] = /^tshark (.*\\\n)*.*$/m.exec(readFileSync(packagePath('docs/real-programs.md'), 'utf8'))!;
  const rows = (await output(start('sh', ['-c', command], { cwd }))).split('\n').map((line) => line.split('\t'));
  const column = (index: number) => rows.map((row) => row[index]).filter(Boolean);

  expect(summary.control.RERR).toBeGreaterThan(0);
  expect({ RREQ: column(2).length, RREP: column(3).length, RERR: column(4).length }).toEqual(summary.control);
  expect(Number(column(0)[0])).toBeGreaterThanOrEqual(1);
  expect(Number(column(0).at(-1))).toBeLessThan(summary.duration);
});
