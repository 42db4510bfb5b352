import { once } from "node:events";
import { connect, createServer } from "node:net";

/** Passes TCP on to a port of loopback. Frozen, it takes connections and bytes and answers nothing, like a hung service. */
export async function startRelay(target, port = 0) {
  const sockets = new Set();
  let frozen = false;
  const server = createServer((near) => {
    const far = connect(target, "127.0.0.1");
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from.on("data", (bytes) => {
        if (frozen) return;
        if (from === near) relay.onSent?.(bytes);
        if (!to.write(bytes)) from.pause();
      });
      to.on("drain", () => from.resume());
      from.on("error", () => to.destroy()).on("close", () => sockets.delete(from) && to.end());
    }
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  const relay = {
    port: server.address().port,
    cut() {
      for (const socket of sockets) socket.destroy();
    },
    freeze() {
      frozen = true;
    },
    /** What was sent meanwhile is lost, so those connections end. */
    thaw() {
      frozen = false;
      relay.cut();
    },
    stop() {
      server.close();
      relay.cut();
    },
  };
  return relay;
}
