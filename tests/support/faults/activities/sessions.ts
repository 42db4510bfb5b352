import { equal, ok } from "node:assert/strict";
import { sha256 } from "@/server/platform/crypto/secrets";
import { refusal } from "../../client";
import { ADMIN } from "../../scratch";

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
      if (leaving && random.below(40) === 0) {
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
