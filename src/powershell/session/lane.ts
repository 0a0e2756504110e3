import type { Context } from '../../base/context';
import { modulePathOf } from './caller';
import type { PwshFacts, Reply, Request, RequestKind } from './protocol';
import type { CallOptions, PwshProcess } from './pwsh-process';
import type { Order, ProcessSupply } from './supply';

/** A pwsh that is started on demand, and started again if it dies. It takes one call at a time. */
export class Lane {
  /** The process, once it has started: when that was, and how long it took. */
  started?: { readonly pwsh: PwshProcess; readonly at: number; readonly tookMs: number };
  #taken: Promise<PwshProcess> | undefined;
  #taking: AbortController | undefined;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly supply: ProcessSupply,
    private readonly order: Order,
  ) {}

  /** Gets the process, unless it has one. A failure that nobody waits for is left to the next call. */
  take(context: Context): Promise<PwshProcess> {
    if (this.#taken) return this.#taken;
    const controller = (this.#taking = new AbortController());
    const abort = (): void => controller.abort();
    if (context.signal.aborted) abort();
    context.signal.addEventListener('abort', abort);
    const began = performance.now();
    const attempt = this.supply.take(context, controller.signal, this.order).finally(() => {
      context.signal.removeEventListener('abort', abort);
    });
    attempt.then(
      (pwsh) => {
        if (this.#taken === attempt) this.started = { pwsh, at: performance.now(), tookMs: performance.now() - began };
      },
      () => {
        if (this.#taken === attempt) this.#taken = undefined;
      },
    );
    return (this.#taken = attempt);
  }

  describe(context: Context): Promise<PwshFacts> {
    return this.#enqueue(async () => {
      const { facts } = await this.#takeFit(context);
      return { ...facts, modulePath: modulePathOf(context, facts) };
    });
  }

  call<Kind extends RequestKind>(
    context: Context,
    request: Request<Kind>,
    options?: CallOptions<Reply<Kind>>,
  ): Promise<Reply<Kind>> {
    return this.#enqueue(async () => (await this.#takeFit(context, options?.loads)).call(context, request, options));
  }

  renew(context: Context): Promise<void> {
    return this.#enqueue(async () => {
      const pwsh = await this.#taken?.catch(() => undefined);
      if (pwsh?.isUsed && !(await pwsh.renew(context))) this.#retire(pwsh);
    });
  }

  async close(): Promise<void> {
    const last = this.#taken;
    this.#taken = this.started = undefined;
    this.#taking?.abort();
    const pwsh = await last?.catch(() => undefined);
    if (pwsh) this.supply.giveBack(pwsh);
  }

  #retire(pwsh: PwshProcess): void {
    pwsh.close();
    this.supply.giveBack(pwsh);
    this.#taken = this.started = undefined;
  }

  async #takeFit(context: Context, loads?: Readonly<Record<string, string>>): Promise<PwshProcess> {
    for (let isNew = false; ; isNew = true) {
      const pwsh = await this.take(context);
      if (pwsh.canLoad(loads) && (pwsh.alive || isNew)) return pwsh;
      context.tracer.debug(pwsh.alive ? 'A loaded module has changed, so pwsh is replaced' : 'pwsh has ended');
      this.#retire(pwsh);
    }
  }

  #enqueue<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#queue.then(work);
    this.#queue = result.then(
      () => undefined,
      () => undefined,
    );
    return result;
  }
}
