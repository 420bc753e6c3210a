// Jobs for a worker, of which only the newest matters.
import { loadScript, workerFrom } from '../scripts';
import type { Jobs, Reply, Request } from '../worker/main';

type Input<Job extends keyof Jobs> = Parameters<Jobs[Job]>[0];
type Output<Job extends keyof Jobs> = Awaited<ReturnType<Jobs[Job]>>;

interface Task {
  request: Request;
  resolve: (output: never | undefined) => void;
  reject: (error: Error) => void;
}

/** A file cannot be read until the repeater has a latitude and a longitude. */
export class MissingLocation extends Error {}

/** A job that has run this long is given up once a newer one waits. A new worker has to warm up again. */
const PATIENCE_MS = 700;

/** One job runs and at most one waits, so answers come in the order in which they were asked for. */
export class Lane {
  private worker?: Worker;
  private running?: Task;
  private waiting?: Task;
  private overdue = false;
  private timer?: ReturnType<typeof setTimeout>;

  /** Undefined where a newer job has taken its place. Bad input rejects with the library's message. */
  ask<Job extends keyof Jobs>(job: Job, input: Input<Job>): Promise<Output<Job> | undefined> {
    return new Promise((resolve, reject) => {
      this.waiting?.resolve(undefined);
      this.waiting = { request: { job, input }, resolve, reject };
      this.proceed();
    });
  }

  /** Gives up whatever runs, and frees the worker. */
  stop(): void {
    this.worker?.terminate();
    this.worker = undefined;
    this.finish()?.resolve(undefined);
  }

  private finish(): Task | undefined {
    const task = this.running;
    clearTimeout(this.timer);
    this.running = undefined;
    this.overdue = false;
    return task;
  }

  private proceed(): void {
    if (this.waiting && this.overdue) this.stop();
    if (this.running || !this.waiting) return;
    this.running = this.waiting;
    this.waiting = undefined;
    (this.worker ??= this.start()).postMessage(this.running.request);
  }

  private start(): Worker {
    const worker = workerFrom(WORKER_SOURCE);
    const fail = (message: string): void => {
      if (worker !== this.worker) return;
      this.finish()?.reject(new Error(message));
      this.stop();
      this.proceed();
    };
    worker.onerror = ({ message }) => fail(`the calculation stopped (${message})`);
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if (worker !== this.worker) return;
      if (data === 'started') {
        this.timer = setTimeout(() => {
          this.overdue = true;
          this.proceed();
        }, PATIENCE_MS);
      } else if (data === 'needs HiGHS') {
        loadScript('highs.js').then(
          () => worker.postMessage({ highsSource: window.highsSource }),
          () => fail('this problem needs the solver HiGHS, which could not be loaded; reload the page'),
        );
      } else {
        const task = this.finish()!;
        this.proceed();
        if ('error' in data) task.reject(new (data.needsLocation ? MissingLocation : Error)(data.error));
        else task.resolve(data.output as never);
      }
    };
    return worker;
  }
}

/** A job in a worker of its own, which nothing overtakes. */
export async function runAlone<Job extends keyof Jobs>(job: Job, input: Input<Job>): Promise<Output<Job>> {
  const lane = new Lane();
  return (await lane.ask(job, input).finally(() => lane.stop()))!;
}
