import { deepEqual, equal, ok } from "node:assert/strict";
import { sha256 } from "@/server/platform/crypto/secrets";
import { refusal } from "../client";
import { ADMIN, addUser, PASSWORD } from "../scratch";

// Each activity repeats `step` until the kill, and remembers what was acknowledged. `check` compares that with the
// site afterwards. A request that got no answer may have happened or not, but not in part.

async function expectRecords(world, action, ids) {
  const rows = await world.sql("select entity_id from audit_logs where action = ?", [action]);
  const recorded = new Set(rows.map((row) => row.entity_id));
  deepEqual(
    ids.filter((id) => !recorded.has(id)),
    [],
    `${action} is missing from the log`,
  );
}

export function uploads(world) {
  const documents = [];
  let checked = 0;
  return {
    async step(random) {
      const number = `UP-${random.bytes(8).toString("hex")}`;
      const { id } = await world.admin.mutate("documents.create", { project: "PORT3", number, title: "Quay wall" });
      const bytes = random.bytes(1 + random.below(random.pick([2000, 100_000, 1_500_000])));
      const document = { id, digest: sha256(bytes) };
      documents.push(document);
      document.fileId = (await world.admin.upload(id, bytes, { name: "survey.bin" })).id;
      world.counts.uploads++;
    },
    async check({ everything }) {
      for (const document of documents.slice(everything ? 0 : checked)) {
        const { revisions } = await world.admin.query("documents.get", { id: document.id });
        const listed = revisions.flatMap(({ files }) => files.map(({ id }) => id));
        document.fileId ??= listed[0];
        deepEqual(listed, document.fileId ? [document.fileId] : [], "an acknowledged file is not listed");
        if (document.fileId) equal(sha256(await world.admin.download(document.fileId)), document.digest);
      }
      checked = documents.length;
      await expectRecords(world, "FILE_UPLOADED", documents.map(({ fileId }) => fileId).filter(Boolean));
    },
  };
}

export async function grants(world) {
  const username = "member";
  const { id: userId } = await addUser(world.admin, username);
  const probe = await world.admin.mutate("documents.create", { project: "PORT3", number: "PROBE", title: "Probe" });
  const signIn = () => world.anonymous.signIn(username, PASSWORD);
  let member = await signIn();
  const held = new Map();
  const [granted, revoked] = [[], []];
  let unanswered;
  return {
    async step(random) {
      const role = random.pick(["Viewer", "Editor"]);
      unanswered = role;
      if (held.has(role)) {
        await world.admin.mutate("access.revoke", { id: held.get(role) });
        revoked.push(held.get(role));
        held.delete(role);
        world.counts.revocations++;
      } else {
        const scope = { level: "project", project: "PORT3" };
        held.set(role, (await world.admin.mutate("access.grant", { username, role, scope })).id);
        granted.push(held.get(role));
        world.counts.grants++;
      }
      unanswered = undefined;
    },
    async check({ everything }) {
      const rows = await world.sql(
        "select roles.name, grants.id from grants join roles on roles.id = role_id where user_id = ?",
        [userId],
      );
      const stored = new Map(rows.map(({ name, id }) => [name, id]));
      if (stored.has(unanswered) && !held.has(unanswered)) {
        held.set(unanswered, stored.get(unanswered));
        granted.push(stored.get(unanswered));
      } else if (held.has(unanswered) && !stored.has(unanswered)) {
        revoked.push(held.get(unanswered));
        held.delete(unanswered);
      }
      unanswered = undefined;
      deepEqual(stored, held, "a grant was lost, or a revoked one returned");
      if (everything) member = await signIn();
      const reading = world.anonymous.with(member.headers).query("documents.get", probe);
      if (held.size > 0) await reading;
      else ok([403, 404].includes((await refusal(reading)).status));
      await expectRecords(world, "ACCESS_GRANTED", granted);
      await expectRecords(world, "ACCESS_REVOKED", revoked);
    },
  };
}

const GRACE_MS = 10_000;

export async function sessions(world) {
  const signIn = () => world.anonymous.signIn(ADMIN.username, ADMIN.password);
  const refresh = ({ refreshToken }) => world.anonymous.mutate("auth.refresh", { refreshToken });
  const bearing = ({ accessToken }) => world.anonymous.with({ authorization: `Bearer ${accessToken}` });
  const [spent, ended] = [[], []];
  let [live, leaving] = [await signIn(), await signIn()];
  let [unansweredSince, checked] = [undefined, 0];
  async function renew() {
    const next = await refresh(live);
    spent.push(sha256(live.refreshToken));
    live = next;
  }
  return {
    async step(random) {
      if (leaving && random.below(20) === 0) {
        const session = leaving;
        leaving = undefined;
        await bearing(session).mutate("auth.logout");
        ended.push(session);
        world.counts.signOuts++;
        return;
      }
      unansweredSince = Date.now();
      await renew();
      unansweredSince = undefined;
      world.counts.refreshes++;
    },
    async check({ everything }) {
      await renew().catch(async (error) => {
        // The refresh was committed and its answer lost. Past the grace, trying again looks like theft.
        if (error.reason !== "SESSION_ENDED" || !(Date.now() - unansweredSince > GRACE_MS)) throw error;
        world.counts.lateRetries++;
        live = await signIn();
      });
      unansweredSince = undefined;
      const unspent = await world.sql("select token_hash from refresh_tokens where not is_revoked");
      ok(!unspent.some((row) => spent.includes(row.token_hash)), "a spent refresh token returned");
      ok(unspent.some((row) => row.token_hash === sha256(live.refreshToken)));
      for (const session of ended.slice(everything ? 0 : checked)) {
        equal((await refusal(bearing(session).query("auth.me"))).status, 401);
        equal((await refusal(refresh(session))).reason, "SESSION_ENDED");
      }
      checked = ended.length;
      leaving ??= await signIn();
    },
  };
}

export function transmittals(world) {
  const begun = [];
  let checked = 0;
  return {
    async step(random) {
      const number = `TR-${random.bytes(8).toString("hex")}`;
      const { id: documentId } = await world.admin.mutate("documents.create", {
        project: "PORT3",
        number,
        title: "Claim",
      });
      await world.admin.upload(documentId, number, { draft: true });
      const asked = { project: "PORT3", subject: "Claim", purpose: "review", to: ["CONS"], items: [{ documentId }] };
      const draft = { ...(await world.admin.mutate("transmittals.create", asked)), documentId };
      begun.push(draft);
      draft.number = (await world.admin.mutate("transmittals.issue", { id: draft.id })).number;
      world.counts.transmittals++;
    },
    async check({ everything }) {
      for (const draft of begun.slice(everything ? 0 : checked)) {
        const { id, documentId } = draft;
        const { number, recipients } = await world.admin.query("transmittals.get", { id });
        if (draft.number) equal(number, draft.number, "an acknowledged transmittal is not issued");
        const parts = [
          recipients[0].awaiting,
          (await world.admin.query("documents.get", { id: documentId })).revision !== null,
          (await world.sql("select * from sent_files where transmittal_id = ?", [id])).length > 0,
          (await world.admin.all("audit.list", { action: "TRANSMITTAL_ISSUED", entityId: id })).length > 0,
        ];
        deepEqual(parts, Array(4).fill(number !== null), "a transmittal is neither whole nor a draft");
        draft.number = (await world.admin.mutate("transmittals.issue", { id })).number;
      }
      checked = begun.length;
      const [{ issued, last }] = await world.sql(
        "select count(number) as issued, (select max(last) from number_counters) as last from transmittals",
      );
      equal(last ?? 0, issued, "a number was lost");
    },
  };
}
