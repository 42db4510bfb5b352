import { setTimeout as sleep } from "node:timers/promises";
import { freePort } from "../support/scratch";
import { startRedis } from "../support/services";
import { actions, gather, inTurns, work } from "./crowd";
import { growthOf, p90, processorTime, residentMemory } from "./measure";
import { firstRelease, seededSite, TODAY } from "./seeded-site";

const DOCUMENTS = 200_000;
/** Few enough that no connection is closed as idle while the other contestant has its turn. */
const CROWD = 200;
const RUNG = { first: 30, factor: 1.15, seconds: 6 };

async function enter(name, site, servers, editors = site.editors.slice(0, CROWD)) {
  const users = await gather(servers, editors);
  await site.untilIndexed();
  await work(users, { perSecond: RUNG.first, seconds: 15 });
  return { name, site, users, pids: servers.map(({ run }) => run.child.pid) };
}

/** The highest rate with a p90 under 200 ms and no failure. They climb by turns, each until it has failed two rungs running. */
async function capacitiesOf(contestants) {
  const climbers = contestants.map((contestant) => ({ ...contestant, capacity: 0, misses: 0 }));
  for (let perSecond = RUNG.first; climbers.some(({ misses }) => misses < 2); perSecond *= RUNG.factor) {
    for (const climber of climbers.filter(({ misses }) => misses < 2)) {
      const { served, refused, errors } = await work(climber.users, { perSecond, seconds: RUNG.seconds });
      const holds = p90(served) < 200 && refused.length + errors.length === 0;
      Object.assign(climber, holds ? { capacity: perSecond, misses: 0 } : { misses: climber.misses + 1 });
      await climber.site.untilIndexed();
    }
  }
  return climbers.map(({ capacity }) => capacity);
}

/** Each user does it twice, far enough apart that no session is in the cache. An upload counts until it is in the index. */
async function costOf(action, { name, site, users, pids }) {
  const used = () => [pids[0], site.databasePid()].map(processorTime);
  const before = used();
  for (const _ of ["once", "again"]) await sleep(750).then(() => inTurns(users, actions[action]));
  await site.untilIndexed();
  return used().map((ms, index) => ({
    name: `${action}, ${name}: processor time in ${index === 0 ? "the server" : "MariaDB"}`,
    value: (ms - before[index]) / (2 * users.length),
    unit: "ms",
  }));
}

async function overloaded({ users, pids }, perSecond) {
  const memory = [];
  const everySecond = () => memory.push(residentMemory(pids[0]));
  const { served, refused, errors } = await work(users, { perSecond, seconds: 45, everySecond });
  return [
    { name: `At ${perSecond.toFixed(0)} a second: served`, value: served.length / 45, unit: "/s" },
    { name: "  refused", value: refused.length / 45, unit: "/s" },
    { name: "  other errors", value: errors.length, unit: "", under: 1 },
    { name: "  p90 of those served", value: p90(served), unit: "ms", under: 500 },
    { name: "  p90 of the refusals", value: p90(refused) ?? 0, unit: "ms" },
    { name: "  memory, last third against first", value: growthOf(memory), unit: "×", under: 1.05 },
  ];
}

async function withContestants(measure) {
  const undo = [];
  const keep = (thing, end) => undo.unshift(() => end(thing)) && thing;
  try {
    return await measure({
      keep,
      seeded: async (build) => keep(await seededSite(build, DOCUMENTS), (site) => site.close()),
      entered: async (...how) => keep(await enter(...how), ({ users }) => users.leave()),
    });
  } finally {
    for (const step of undo) await step();
  }
}

export const capacity = () =>
  withContestants(async ({ seeded, entered }) => {
    const both = [];
    for (const build of [firstRelease(), TODAY]) {
      const site = await seeded(build);
      both.push(await entered(build.name, site, [await site.serve()]));
    }
    const costs = [];
    for (const action of Object.keys(actions)) for (const each of both) costs.push(...(await costOf(action, each)));
    const [before, now] = await capacitiesOf(both);
    return [
      ...costs,
      { name: `Capacity, ${both[0].name}`, value: before, unit: "/s" },
      { name: "Capacity, today", value: now, unit: "/s" },
      { name: "Today against that release", value: now / before, unit: "×", over: 2.5 },
      ...(await overloaded(both[1], 2 * Math.max(now, RUNG.first))),
      ...(await overloaded(both[1], 4 * Math.max(now, RUNG.first))),
    ];
  });

/** Both processes run throughout and share the chores. The users call one of them, or are dealt between the two. */
export const twoProcesses = () =>
  withContestants(async ({ keep, seeded, entered }) => {
    const REDIS_URL = `redis://127.0.0.1:${keep(await startRedis(), (redis) => redis.kill()).port}`;
    const site = await seeded(TODAY);
    const servers = [await site.serve({ REDIS_URL }), await site.serve({ REDIS_URL, PORT: String(await freePort()) })];
    const alone = await entered("one", site, [servers[0]]);
    const shared = await entered("two", site, servers, site.editors.slice(-CROWD));
    const [one, two] = await capacitiesOf([alone, shared]);
    const parts = { "the two servers": shared.pids, MariaDB: [site.databasePid()], "the users' side": [process.pid] };
    const used = () => Object.values(parts).map((pids) => pids.reduce((sum, pid) => sum + processorTime(pid), 0));
    const before = used();
    await work(shared.users, { perSecond: two, seconds: 10 });
    return [
      { name: "Capacity of one process", value: one, unit: "/s" },
      { name: "Capacity of two", value: two, unit: "/s" },
      { name: "Two against one", value: two / one, unit: "×" },
      ...used().map((ms, index) => ({
        name: `At that rate, cores taken by ${Object.keys(parts)[index]}`,
        value: (ms - before[index]) / 10_000,
        unit: "",
      })),
    ];
  });
