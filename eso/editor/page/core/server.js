// Questions to the server. Addresses are relative, so each carries the token of the page's own.

import { state, update } from "./state.js";

/** The server's reason for not doing what was asked. */
export class Refusal extends Error {
  /**
   * @param {string} message
   * @param {number} status 0 if the server did not answer
   * @param {Problem[]} problems
   */
  constructor(message, status, problems = []) {
    super(message);
    this.status = status;
    this.problems = problems;
  }
}

export const CONFLICT = 409;
const FORBIDDEN = 403;

/**
 * @param {string} question
 * @param {object | Blob} [body]
 * @returns {Promise<Typed>}
 */
export async function ask(question, body = {}) {
  const sent = body instanceof Blob ? body : JSON.stringify({ file: state.saved.file, ...body });
  const response = await fetch(`api/${question}`, { method: "POST", body: sent }).catch(() => null);
  // A server that was started again on this port has another token.
  const online = response !== null && response.status !== FORBIDDEN;
  // Forces outlast a change only because the next ones are on their way.
  if (!online && state.reading) state.reading = { ...state.reading, key: "", forces: null };
  if (online !== state.online) update({ online });
  if (!online) throw new Refusal("The editor's server has stopped.", 0);
  const answer = await response.json().catch(() => null);
  if (response.ok && answer) return answer;
  const message = answer?.message ?? "The server gave no answer.";
  throw new Refusal(message, response.status, answer?.problems);
}

/**
 * @param {unknown} error
 * @returns {Refusal}
 */
export function asRefusal(error) {
  if (error instanceof Refusal) return error;
  throw error;
}
