// Starts Web Workers, and keeps their files in step with the page's.

import { download } from "./download.js";
import { Failure } from "./notices.js";
import { keepRecording } from "./recording.js";

/** @import { FromWorker, Job, ToWorker } from "../messages.js" */
/** @import { Files, Listener } from "./files.js" */
/** @import { Program } from "./program.js" */

/** A worker with its own copy of the program. */
export class ProgramWorker {
  #worker;
  #files;
  /** @type {Listener} */
  #passOn = (path, bytes) => this.send({ kind: "file", path, bytes });

  /**
   * @param {Program} program
   * @param {Files} files
   * @param {{ name: string, hear: (message: FromWorker) => void, fail: (failure: Failure) => void }} owner
   */
  constructor(program, files, { name, hear, fail }) {
    this.#files = files;
    this.#worker = new Worker(program.workerScript, { name });
    this.#worker.onerror = (event) => fail(new Failure("fault", event.message ?? "a worker did not start"));
    /** @param {MessageEvent<FromWorker>} event */
    this.#worker.onmessage = ({ data }) => {
      if (data.kind === "store") files.write(data.path, data.bytes, this.#passOn);
      else if (data.kind === "download") {
        download(data.name, data.bytes);
        keepRecording(data.name, data.bytes);
      } else if (data.kind === "failure") fail(new Failure(data.cause, data.details));
      else hear(data);
    };
    this.send({ kind: "start", module: program.module, files: files.contents });
    files.listeners.add(this.#passOn);
  }

  /**
   * @param {ToWorker} message
   * @param {Transferable[]} [transfer]
   */
  send(message, transfer = []) {
    this.#worker.postMessage(message, transfer);
  }

  stop() {
    this.#files.listeners.delete(this.#passOn);
    this.#worker.terminate();
  }
}

/** A worker that does long jobs, in turn. */
export class Helper {
  #worker;
  /** @type {{ resolve: (text: string) => void, reject: (error: Error) => void }[]} */
  #waiting = [];
  /** @type {Promise<unknown>} */
  #lastJob = Promise.resolve();
  /** @type {Failure | undefined} */
  #failure;

  /**
   * @param {Program} program
   * @param {Files} files
   */
  constructor(program, files) {
    this.#worker = new ProgramWorker(program, files, {
      name: "helper",
      hear: (message) => {
        if (message.kind === "answer") this.#waiting.shift()?.resolve(message.text);
        if (message.kind === "refusal") this.#waiting.shift()?.reject(new Error(message.text));
      },
      fail: (failure) => {
        this.#failure = failure;
        for (const job of this.#waiting.splice(0)) job.reject(failure);
      },
    });
  }

  /**
   * @param {Job} job
   * @returns {Promise<string>}
   */
  ask(job) {
    if (this.#failure) return Promise.reject(this.#failure);
    this.#worker.send(job);
    /** @type {Promise<string>} */
    const answer = new Promise((resolve, reject) => this.#waiting.push({ resolve, reject }));
    this.#lastJob = answer.catch(() => {});
    return answer;
  }

  /** Ends it once its jobs are done, so that no move goes unsaved. */
  async close() {
    await this.#lastJob;
    this.#worker.stop();
  }
}
