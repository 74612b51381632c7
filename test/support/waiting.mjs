/**
 * How many milliseconds a test waits for something that must happen, such as an adapter's answer or a child's output.
 * It is there only to end a test that has already failed, so it is far longer than a busy machine needs.
 */
export const WAIT_LIMIT = 300_000;
