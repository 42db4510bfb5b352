import type { Asked } from "@/server/features/transmittals/compose";
import { createTransmittal } from "@/server/features/transmittals/drafts";
import { readManifest } from "@/server/features/transmittals/find-transmittal";
import { issueTransmittal } from "@/server/features/transmittals/issue";
import { hashOf } from "@/server/features/transmittals/manifest";
import { acknowledge, answer } from "@/server/features/transmittals/respond";
import type { ActorContext } from "@/server/guard/context";
import { localTime } from "@/server/platform/text/local-day";
import { PROJECT } from "./invented-site";

const DAY_MS = 86_400_000;

/** One that has been answered, and one that awaits its answer. `ids` has the documents by number. */
export async function sendTransmittals(
  as: (username: string) => ActorContext,
  ids: ReadonlyMap<string, string>,
): Promise<void> {
  async function send(
    by: string,
    numbers: string[],
    described: Pick<Asked, "subject" | "purpose" | "to" | "cc" | "respondBy">,
  ): Promise<string> {
    const items = numbers.map((number) => ({ documentId: ids.get(number) ?? "" }));
    const { id } = await createTransmittal(as(by), { project: PROJECT.code, contract: "C1", items, ...described });
    await issueTransmittal(as(by), id);
    return id;
  }
  const owner = as("owner.manager");
  const id = await send("cons.control", ["PORT3-C1-DWG-0210", "PORT3-C1-MS-0004"], {
    subject: "Quay wall plan and dredging method",
    purpose: "approval",
    to: ["OWNER"],
    cc: ["CON1"],
  });
  await acknowledge(owner, { id, manifestHash: hashOf(await readManifest(owner, id)) });
  await answer(owner, { id, code: "approved-with-comments", comment: "ให้ส่งผลตรวจวัดความขุ่นทุกสัปดาห์" });
  const respondBy = localTime(new Date(owner.now().getTime() + 14 * DAY_MS), owner.settings.TIME_ZONE).slice(0, 10);
  await send("cons.contract", ["PORT3-C1-NCR-0003"], {
    subject: "Non-conformance in bay 7",
    purpose: "review",
    to: ["OWNER"],
    cc: ["CON1"],
    respondBy,
  });
}
