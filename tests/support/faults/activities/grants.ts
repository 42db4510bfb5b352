import { deepEqual, ok } from "node:assert/strict";
import { refusal } from "../../client";
import { addUser, PASSWORD } from "../../scratch";
import { expectRecords } from "./expect-kept";

export async function grants(world) {
  const username = "member";
  const { id: userId } = await addUser(world.admin, username);
  const probe = await world.admin.mutate("documents.create", { project: "PORT3", number: "PROBE", title: "Probe" });
  const member = await world.signIn(username, PASSWORD);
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
    async check() {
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
      const reading = member.query("documents.get", probe);
      if (held.size > 0) await reading;
      else ok([403, 404].includes((await refusal(reading)).status));
      await expectRecords(world, "ACCESS_GRANTED", granted);
      await expectRecords(world, "ACCESS_REVOKED", revoked);
    },
  };
}
