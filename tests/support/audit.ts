import { randomUUID } from "node:crypto";
import { systemContext } from "@/server/guard/context";
import { record } from "@/server/guard/record/record";

/** Writes a record as the app would, for events that are dear to cause by the hundred. */
export function note(site, event, { address = null, db = site.runtime.db, at } = {}) {
  const ctx = systemContext(site.runtime);
  return record({ ...ctx, db, request: { ...ctx.request, address }, ...(at && { now: () => new Date(at) }) }, event);
}

export const someEvent = () => ({ action: "ROLE_CREATED", entity: { type: "role", id: randomUUID() } });

/** Reads a subscription's events as they come. `listening` resolves to whether any came, and `ended` to its error, if any. */
export async function subscribe(client, path, input = {}) {
  const leaving = new AbortController();
  const response = await client.fetch(`/api/trpc/${path}?input=${encodeURIComponent(JSON.stringify(input))}`, {
    signal: leaving.signal,
  });
  const batches = [];
  let heard;
  const first = new Promise((resolve) => {
    heard = resolve;
  });
  async function read() {
    let text = "";
    for await (const chunk of response.body.pipeThrough(new TextDecoderStream())) {
      const events = (text + chunk).split("\n\n");
      text = events.pop();
      for (const event of events) {
        const [name, data] = [/^event: (.*)/m, /^data: (.*)/m].map((field) => field.exec(event)?.[1]);
        if (name === "serialized-error") return JSON.parse(data).data;
        if (!name && data) heard(batches.push(JSON.parse(data)));
      }
    }
  }
  const ended = read().catch(() => undefined);
  const listening = Promise.race([first, ended]).then(() => batches.length > 0);
  return { batches, listening, ended, leave: () => leaving.abort() };
}
