import { destination, type Logger } from "pino";
import { permissions, SUPERADMIN } from "@/domain/permissions";
import { EVERYWHERE } from "@/domain/place";
import { type ActorContext, systemContext } from "@/server/guard/context";
import type { Runtime } from "@/server/guard/runtime";
import { OperatorError } from "@/server/platform/errors/operator-error";
import { loadSettings } from "@/server/platform/settings/load-settings";
import { createLog } from "@/server/platform/system/log";
import { openRuntime } from "../open-runtime";

/** Whoever runs a command can read the keys and the database, and so has every right. The audit log still tells of it. */
export function operatorContext(runtime: Runtime): ActorContext {
  const everything = { id: "", userId: "", role: SUPERADMIN, permissions, place: EVERYWHERE, expiresAt: null };
  return { ...systemContext(runtime), actor: { id: null, username: null, organizationId: null, grants: [everything] } };
}

export const commandLog = (): Logger => createLog("warn", destination({ dest: 2, sync: true }));

/** Aborts on Ctrl-C or SIGTERM. */
export function whenInterrupted(): AbortSignal {
  const stopping = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM"])
    process.once(signal, () => stopping.abort(new OperatorError("Interrupted.")));
  return stopping.signal;
}

/** Runs a command's work, beside a running server or without one. */
export async function asOperator(
  work: (ctx: ActorContext, stopped: AbortSignal) => Promise<void>,
  { mustExist } = { mustExist: true },
): Promise<void> {
  const stopped = whenInterrupted();
  const { runtime, close } = await openRuntime({ settings: loadSettings(process.env), log: commandLog(), mustExist });
  await work(operatorContext(runtime), stopped).finally(close);
}
