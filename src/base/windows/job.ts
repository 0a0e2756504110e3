// A job object holds a process and all that it starts from then on, even what has lost its parent.
import { messageOf } from '../diagnostics';
import { check, CloseHandle, declare, koffi, receive, WindowsError, withHandle, type Handle } from './api';
import { openProcess } from './processes';

const CreateJob = declare('kernel32', 'intptr_t CreateJobObjectW(void *, void *)');
const Assign = declare('kernel32', 'int AssignProcessToJobObject(intptr_t, intptr_t)');
const IsInJob = declare('kernel32', 'int IsProcessInJob(intptr_t, intptr_t, _Out_ int *)');
const Query = declare('kernel32', 'int QueryInformationJobObject(intptr_t, int, void *, uint32_t, void *)');
const Configure = declare('kernel32', 'int SetInformationJobObject(intptr_t, int, void *, uint32_t)');
const TerminateJob = declare('kernel32', 'int TerminateJobObject(intptr_t, uint32_t)');
const TerminateProcess = declare('kernel32', 'int TerminateProcess(intptr_t, uint32_t)');
const QueryImage = declare(
  'kernel32',
  'int QueryFullProcessImageNameW(intptr_t, uint32_t, void *, _Inout_ uint32_t *)',
);

const [PROCESS_LIST, LIMITS] = [3, 9];
const FLAGS_OFFSET = 16;
const [MAY_BREAK_AWAY, KILLS_ON_CLOSE] = [0x800, 0x2000];
const MOST_LISTED = 1024;
const HIGHEST_HANDLE = 0x10000;

const pointerSize = (): number => koffi().sizeof('void *');

function setFlags(job: Handle, flags: number): number {
  const limits = Buffer.alloc(pointerSize() === 8 ? 144 : 112);
  limits.writeUInt32LE(flags, FLAGS_OFFSET);
  return Configure(job, LIMITS, limits, limits.length);
}

/** A program that asks to leave its job, as some installers do, would fail in one that forbids it. */
function createJob(): Handle {
  const summary = 'Cannot make a job object, without which a program could not be stopped';
  const job = check(CreateJob(null, null), summary);
  check(setFlags(job, MAY_BREAK_AWAY), summary);
  return job;
}

const holds = (job: Handle, process: Handle): boolean => receive((place) => IsInJob(process, job, place)) !== 0;

/** Windows starts one for each console, and ends it by itself. */
function isConsoleHost(pid: number): boolean {
  const name = Buffer.alloc(2048);
  withHandle(openProcess(pid, 'identify'), (process) => QueryImage(process, 0, name, [name.length / 2]));
  return /\\conhost\.exe\0/i.test(name.toString('utf16le'));
}

/** What Node gives the job of its children: to kill on closing, to end on a crash, and both ways to break away. */
const NODE_FLAGS = KILLS_ON_CLOSE | 0x400 | MAY_BREAK_AWAY | 0x1000;
let isNodeJobEased = false;
const ours = new Set<Handle>();

/**
 * Node puts its children in a job that kills them when it ends. Their own children normally slip out of that, but
 * cannot from within ours, so a service that a resource started would end with dsc. Node does not give that job's
 * handle, so it is found as the one that holds a member and is none of ours.
 */
function easeNodeJob(member: Handle): void {
  for (let handle = 4; handle < HIGHEST_HANDLE && !isNodeJobEased; handle += 4) {
    if (ours.has(handle) || !holds(handle, member)) continue;
    isNodeJobEased = setFlags(handle, NODE_FLAGS & ~KILLS_ON_CLOSE) !== 0;
  }
}

export class Job {
  #job = this.#open();
  /** While a handle is open, its process's id is given to no other. */
  readonly #roots = new Map<number, Handle>();
  #fault: string | undefined;
  #hasSpared = false;

  /** What the process has started before this call, in the first moment of its life, is not in the job. */
  add(pid: number): void {
    if (this.#roots.has(pid)) return;
    this.#roots.set(pid, openProcess(pid, 'control'));
    this.#assignRoots();
  }

  hasChildren(): boolean {
    return this.#hasSpared || this.#findOther() !== undefined;
  }

  /** The roots move on into a job within this one, and leave the rest behind. */
  spareRunning(): void {
    if (!this.#leaveOthers()) return;
    this.#hasSpared = true;
    this.#close();
    this.#job = this.#open();
    this.#assignRoots();
  }

  kill(): string | undefined {
    if (!ours.has(this.#job)) return undefined;
    const fault = TerminateJob(this.#job, 1) ? this.#fault : messageOf(new WindowsError('Cannot end its job'));
    if (fault) for (const root of this.#roots.values()) TerminateProcess(root, 1);
    return fault;
  }

  release(): void {
    this.#leaveOthers();
    this.#close();
    for (const root of this.#roots.values()) CloseHandle(root);
    this.#roots.clear();
  }

  #open(): Handle {
    const job = createJob();
    ours.add(job);
    return job;
  }

  #close(): void {
    if (ours.delete(this.#job)) CloseHandle(this.#job);
    this.#job = -1;
  }

  /** A program that has started must not be broken off for this, so a failure counts only once it is to be killed. */
  #assignRoots(): void {
    for (const [pid, root] of this.#roots) {
      if (holds(this.#job, root) || Assign(this.#job, root)) continue;
      this.#fault ??= messageOf(new WindowsError(`Process ${pid} could not be put in a job`));
    }
  }

  #findOther(): number | undefined {
    // A list that is too long for this is cut short, and any other failure leaves it empty.
    const list = Buffer.alloc(8 + MOST_LISTED * pointerSize());
    Query(this.#job, PROCESS_LIST, list, list.length, null);
    const pids = Array.from({ length: list.readUInt32LE(4) }, (_, index) =>
      list.readUInt32LE(8 + index * pointerSize()),
    );
    return pids.find((pid) => !this.#roots.has(pid) && !isConsoleHost(pid));
  }

  /** Sees to it that what the roots have left running can outlive us, and tells whether there is any. */
  #leaveOthers(): boolean {
    const other = this.#findOther();
    if (other !== undefined && !isNodeJobEased) withHandle(openProcess(other, 'query'), easeNodeJob);
    return other !== undefined;
  }
}
