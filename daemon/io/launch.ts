// The process that `manet run` starts for each node. A run starts dozens, so it runs main.ts from saved bytecode.
import { runPrecompiled } from './precompiled.js';

runPrecompiled('./daemon.cjs', import.meta.url);
