import { closeSync, constants, openSync, readSync, writeSync } from 'node:fs';
import { createRequire } from 'node:module';
import { getSystemErrorName } from 'node:util';
import { NETMASK, type Ip } from '../../core/ipv4.js';
import { messageOf, RunError } from '../../core/run-error.js';

export const TUN_NAME = 'manet0';
export const TUN_MTU = 1500;

// From Linux's if_tun.h, sockios.h, if.h, sched.h and poll.h.
const Request = { setTun: 0x400454ca, setFlags: 0x8914, setAddress: 0x8916, setNetmask: 0x891c, setMtu: 0x8922 };
const TUN_WITHOUT_PREFIX = 0x1001;
const UP = 1;
const CLONE_NEWNET = 0x40000000;
const AF_INET = 2;
const SOCK_DGRAM = 2;
const POLLIN = 1;
/** A waiting poll holds up the exit of the process for this long. */
const POLL_MS = 200;
/** Packets read in one go, before the node's socket gets its turn. */
const BURST = 64;
const PRIVILEGE = 'Run as root, or in a container with cap_add NET_ADMIN and the device /dev/net/tun.';
const ACCESS = 'Run as root, or ask an administrator to let you read and write it. Most systems give it mode 0666.';

interface Native {
  (...args: unknown[]): number;
  async(...args: unknown[]): void;
}
/** The part of koffi that is used. It is optional, so its own types may be absent. */
interface Koffi {
  load(name: null): { func(signature: string): Native };
  errno(): number;
}

/** A Linux TUN device: what programs send to it is read here, and what is written here they receive. */
export class TunDevice {
  private readonly koffi = loadKoffi();
  private readonly libc = this.koffi.load(null);
  private readonly ioctl = this.libc.func('int ioctl(int, unsigned long, _Inout_ uint8_t *)');
  private readonly descriptor: number;
  private isOpen = true;

  /** With `isolate`, the process first moves to a new network namespace. Sockets that it has opened stay behind. */
  constructor(isolate: boolean) {
    if (isolate) {
      this.check('make a network namespace', this.libc.func('int unshare(int)')(CLONE_NEWNET));
      this.configure('lo', Request.setFlags, short(UP));
    }
    try {
      this.descriptor = openSync('/dev/net/tun', constants.O_RDWR | constants.O_NONBLOCK);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      throw new RunError(`cannot open /dev/net/tun: ${code}\n  ${code === 'EACCES' ? ACCESS : PRIVILEGE}`);
    }
    const request = interfaceRequest(TUN_NAME, short(TUN_WITHOUT_PREFIX));
    this.check(`make the device ${TUN_NAME}`, this.ioctl(this.descriptor, Request.setTun, request));
    this.configure(TUN_NAME, Request.setMtu, Int32Array.of(TUN_MTU));
  }

  /** Brings the device up with this address, and with it the route to every other node. */
  setAddress(ip: Ip): void {
    this.configure(TUN_NAME, Request.setAddress, socketAddress(ip));
    this.configure(TUN_NAME, Request.setNetmask, socketAddress(NETMASK));
    this.configure(TUN_NAME, Request.setFlags, short(UP));
  }

  /** `receive` must copy what it keeps. Node cannot watch such a device, so a pool thread waits on it. */
  listen(receive: (packet: Buffer) => void, fail: (error: unknown) => void): void {
    const poll = this.libc.func('int poll(_Inout_ uint8_t *, unsigned long, int)');
    const watched = Buffer.concat([bytesOf(Int32Array.of(this.descriptor)), bytesOf(Int16Array.of(POLLIN, 0))]);
    const buffer = Buffer.alloc(1 << 16);
    const drain = (): void => {
      if (!this.isOpen) return closeSync(this.descriptor);
      try {
        for (let count = 0; count < BURST; count++) receive(buffer.subarray(0, readSync(this.descriptor, buffer)));
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') return fail(error);
      }
      poll.async(watched, 1, POLL_MS, drain);
    };
    drain();
  }

  write(packet: Buffer): void {
    try {
      writeSync(this.descriptor, packet);
    } catch {
      // A user may have taken the device down; the packet is then lost as on any other interface.
    }
  }

  close(): void {
    this.isOpen = false;
  }

  private configure(name: string, request: number, value: ArrayBufferView): void {
    const socket = this.libc.func('int socket(int, int, int)')(AF_INET, SOCK_DGRAM, 0);
    this.check(`configure ${name}`, this.ioctl(socket, request, interfaceRequest(name, value)));
    this.libc.func('int close(int)')(socket);
  }

  private check(action: string, result: number): void {
    if (result >= 0) return;
    const code = getSystemErrorName(-this.koffi.errno());
    const advice = code === 'EBUSY' ? 'Each node needs a network namespace or container of its own.' : PRIVILEGE;
    throw new RunError(`cannot ${action}: ${code}\n  ${advice}`);
  }
}

function loadKoffi(): Koffi {
  if (process.platform !== 'linux') throw new RunError('--tun needs Linux');
  try {
    return createRequire(import.meta.url)('koffi') as Koffi;
  } catch (error) {
    const [cause] = messageOf(error).split('\n');
    throw new RunError(`--tun needs the optional package koffi: ${cause}\n  Install again without --omit=optional.`);
  }
}

function bytesOf({ buffer }: ArrayBufferView): Buffer {
  return Buffer.from(buffer);
}

function short(value: number): ArrayBufferView {
  return Uint16Array.of(value);
}

/** A struct sockaddr_in. */
function socketAddress(ip: Ip): ArrayBufferView {
  const address = Uint16Array.of(AF_INET, 0, 0, 0);
  new DataView(address.buffer).setUint32(4, ip);
  return address;
}

/** A struct ifreq. */
function interfaceRequest(name: string, value: ArrayBufferView): Buffer {
  const request = Buffer.alloc(40);
  request.write(name);
  request.set(bytesOf(value), 16);
  return request;
}
