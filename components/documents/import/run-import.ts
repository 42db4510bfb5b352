import { type Failure, requireOk } from "@/components/api/failure";
import { sessionFetch } from "@/components/api/session";
import { api } from "@/components/api/trpc";
import type { ChosenTable } from "@/components/imports/use-preview";
import { FILE_NAME_HEADER } from "@/domain/files/name-header";
import { carryOut, type Outcome, type Writer } from "@/domain/imports/carry-out";
import { queryOf } from "@/domain/imports/choices";
import { asReported, sheetsRead } from "@/domain/imports/problem";
import type { Plan } from "@/server/features/imports/register/plan-import";
import { type ChosenFolder, hashFiles, isReadable, listFolder } from "./chosen-folder";

export interface Chosen {
  table: ChosenTable;
  folder: ChosenFolder;
}

/** A long import meets the limit on calls, and waits for it. */
async function patiently<T>(call: () => Promise<T>, signal: AbortSignal): Promise<T> {
  for (;;) {
    signal.throwIfAborted();
    try {
      return await call();
    } catch (error) {
      const { httpStatus, retryAfter = 1 } = (error as Failure).data ?? {};
      if (httpStatus !== 429) throw error;
      await new Promise((resolve) => setTimeout(resolve, retryAfter * 1000));
    }
  }
}

function requestPlan({ table, folder }: Chosen, dryRun: boolean, signal: AbortSignal): Promise<Plan> {
  const body = new FormData();
  body.set("table", table.bytes);
  body.set("files", JSON.stringify(listFolder(folder)));
  return patiently(async () => {
    const response = await sessionFetch(`/api/imports/register?${queryOf({ ...table.options, dryRun })}`, {
      method: "POST",
      body,
      signal,
    });
    return (response.status === 422 ? response : await requireOk(response)).json();
  }, signal);
}

/** Only the files that seem to be stored already are read, to see whether they are the same. */
export async function previewImport(chosen: Chosen, signal: AbortSignal): Promise<Plan> {
  const plan = await requestPlan(chosen, true, signal);
  return (await hashFiles(chosen.folder, plan.uncompared, signal)) ? requestPlan(chosen, true, signal) : plan;
}

/** Plans again, since the preview may be old, or part of it done. There is no outcome if that finds errors. */
export async function runImport(
  chosen: Chosen,
  { onProgress, unreadable }: Pick<Writer, "onProgress"> & { unreadable(name: string): string },
  signal: AbortSignal,
): Promise<{ plan: Plan; outcome?: Outcome }> {
  const plan = await requestPlan(chosen, false, signal);
  const { importId } = plan;
  if (!importId) return { plan };
  const outcome = await carryOut(plan.tasks, {
    create: (documents) => patiently(() => api.registerImport.createDocuments.mutate({ documents, importId }), signal),
    async attach(documentId, { path, name, revision, revisionDate = "" }) {
      const address = `/api/documents/${documentId}/files?${new URLSearchParams({ revision, revisionDate, importId })}`;
      const headers = { "content-type": "application/octet-stream", [FILE_NAME_HEADER]: encodeURIComponent(name) };
      const body = chosen.folder.files.get(path);
      try {
        await patiently(
          async () => (await requireOk(await sessionFetch(address, { method: "POST", headers, body, signal }))).json(),
          signal,
        );
        return undefined;
      } catch (error) {
        signal.throwIfAborted();
        // To `fetch`, a file that was moved or changed since it was chosen looks like a lost connection.
        if (body && !(await isReadable(body))) return { cause: unreadable(path) };
        const { data, message } = error as Failure;
        const status = data?.httpStatus ?? 500;
        if (status >= 500 || status === 401) throw error;
        return { cause: message };
      }
    },
    onProgress,
  });
  return { plan, outcome: { ...outcome, errors: asReported(outcome.errors, sheetsRead(plan.mapping)) } };
}
