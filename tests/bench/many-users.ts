import { actions, gather, work } from "./crowd";
import { growthOf, p90, peakMemory, residentMemory } from "./measure";
import { seededSite, TODAY, USERS } from "./seeded-site";

/** Each user acts once in 20 s. */
const perSecond = USERS / 20;

export async function manyUsers() {
  const site = await seededSite(TODAY, 200_000);
  let users;
  try {
    const server = await site.serve();
    const { pid } = server.run.child;
    users = await gather([server], site.editors);
    await site.untilIndexed();
    await work(users, { perSecond, seconds: 20 });
    const memory = [];
    const everySecond = () => memory.push(residentMemory(pid));
    const { served, refused, errors } = await work(users, { perSecond, seconds: 60, everySecond });
    return [
      { name: `${served.length} actions, p90`, value: p90(served), unit: "ms", under: 200 },
      ...Object.keys(actions).map((action) => ({
        name: `  ${action}`,
        value: p90(served.filter(({ name }) => name === action)),
        unit: "ms",
      })),
      { name: "Errors and refusals", value: errors.length + refused.length, unit: "", under: 1 },
      { name: "Server's peak memory", value: peakMemory(pid), unit: "MB", under: 400 },
      { name: "Its last third against its first", value: growthOf(memory), unit: "×", under: 1.05 },
    ];
  } finally {
    await users?.leave();
    await site.close();
  }
}
