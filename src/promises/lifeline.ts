// Finds out whether a worker has ended while this thread is blocked, and so gets none of the worker's events.
import { MessageChannel, type MessagePort, receiveMessageOnPort } from 'node:worker_threads';

/** A channel on which nothing is sent. Node closes it when the worker ends, even by `terminate` or for lack of memory. */
export class Lifeline {
  /** Transfer this port to the worker. */
  readonly workerPort: MessagePort;
  private port: MessagePort;

  constructor() {
    ({ port1: this.port, port2: this.workerPort } = new MessageChannel());
  }

  /** A port has no property that says it is closed, but a closed one cannot be transferred. */
  isClosed(): boolean {
    const { port1, port2 } = new MessageChannel();
    try {
      // Receiving makes the port notice that its other end has gone.
      receiveMessageOnPort(this.port);
      port1.postMessage(this.port, [this.port]);
      this.port = receiveMessageOnPort(port2)?.message as MessagePort;
      return false;
    } catch (error) {
      // Any other failure means a runtime in which this cannot be known. Waiting on is then the safe choice.
      return (error as Error).name === 'DataCloneError';
    } finally {
      port1.close();
    }
  }
}
