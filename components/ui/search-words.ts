import { createContext } from "react";

// An address reaches proxies' logs and the browser's history, so it holds a handle in place of search words.
// The words stay in memory, and for Back and Reload in the state of the tab's history entry.

const PARAMETERS = ["query", "find"];
const HANDLE = /^_[\da-f]{8}$/;

const known = new Map<string, string>();

export const holdsWords = (parameter: string): boolean => PARAMETERS.includes(parameter);

/** The signed-in user's id. The entry outlives a sign-out, so what it keeps is shown to nobody else. */
export const WordsOwner = createContext("");

const keyOf = (owner: string, handle: string): string => `${owner}${handle}`;

export function handleFor(words: string): string {
  const [handle = `_${crypto.randomUUID().slice(0, 8)}`] = [...known].find(([, kept]) => kept === words) ?? [];
  known.set(handle, words);
  return handle;
}

/** What is no handle is the words themselves, as in an address that someone typed. Another tab's handle gives none. */
export function wordsFor(value: string, owner: string): string | undefined {
  if (!HANDLE.test(value)) return value;
  const words = known.get(value) ?? history.state?.[keyOf(owner, value)];
  if (words) known.set(value, words);
  return words;
}

/** Goes to `url` in place, with handles for any words that it spells out. */
export function replaceAddress(url: URL, owner: string): void {
  const state: Record<string, string> = {};
  for (const name of PARAMETERS) {
    const words = wordsFor(url.searchParams.get(name) ?? "", owner);
    if (!words) continue;
    url.searchParams.set(name, handleFor(words));
    state[keyOf(owner, handleFor(words))] = words;
  }
  // Next follows a new address only if the state comes without its own part, which it then adds.
  if (url.href !== location.href) history.replaceState(state, "", url);
  else if (Object.keys(state).some((key) => !history.state?.[key]))
    history.replaceState({ ...history.state, ...state }, "");
}
