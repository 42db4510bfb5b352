// What anyone might try, to any document. Most tries are refused, which is the point.

export const PARTIES = ["OWNER", "CONS", "CON1", "CON2"];
const LABELS = ["A", "B", "C", "D"];

const someParties = ({ below }) => PARTIES.filter(() => below(3) === 0);
const somePlace = ({ pick }) => ({ contract: pick(["C1", "C1", "C2", null]) });

async function update({ site }, client, { id }, changes) {
  const [{ version }] = await site.sql("select version from documents where id = ?", [id]);
  await client.mutate("documents.update", { id, version, ...changes });
}

async function upload(world, client, document, draft) {
  const word = `word${world.step}x`;
  const { id, sha256 } = await client.upload(document.id, word, {
    name: `${word}.txt`,
    revision: world.random.pick(LABELS),
    draft,
  });
  document.files.push({ id, sha256, word });
}

const ofRevision =
  (path, more) =>
  async ({ site, random }, client, { id }) => {
    const standing = await site.sql("select label from revisions where document_id = ? and standing order by id", [id]);
    await client.mutate(path, {
      documentId: id,
      label: random.pick([...standing, { label: "A" }]).label,
      ...more?.(random),
    });
  };
const someFile = ({ random }, { id, files }) => (files.length > 0 ? random.pick(files).id : id);

const someTransmittal = ({ random, transmittals, documents }) =>
  random.pick(transmittals.length > 0 ? transmittals.slice(-3) : documents).id;

export async function create(world, client) {
  const { random, step } = world;
  const filing = { ...somePlace(random), recipients: someParties(random), internal: random.below(6) === 0 };
  const inAnotherName = random.below(4) === 0 && { originator: random.pick(PARTIES) };
  const input = { project: "PORT3", number: `N-${step}`, title: "Letter", ...filing, ...inAnotherName };
  const { id } = await client.mutate("documents.create", input);
  world.documents.push({ id, files: [] });
}

/** Each takes the world, a client and a document. */
export const moves = {
  create,
  retitle: (world, client, document) => update(world, client, document, { title: `Letter ${world.step}` }),
  readdress: (world, client, document) => update(world, client, document, { recipients: someParties(world.random) }),
  move: (world, client, document) => update(world, client, document, somePlace(world.random)),
  hide: (world, client, document) => update(world, client, document, { internal: world.random.below(3) === 0 }),
  takeOver: (world, client, document) => update(world, client, document, { originator: world.random.pick(PARTIES) }),
  upload: (world, client, document) => upload(world, client, document, false),
  draft: (world, client, document) => upload(world, client, document, true),
  release: ofRevision("revisions.release"),
  withdraw: ofRevision("revisions.withdraw", () => ({ reason: "Wrong" })),
  relabel: ofRevision("revisions.relabel", ({ pick }) => ({
    newLabel: pick([...LABELS, "E", "F", "G", "H"]),
    reason: "Wrong",
  })),
  withdrawFile: (world, client, document) =>
    client.mutate("files.withdraw", { id: someFile(world, document), reason: "Wrong" }),
  download: (world, client, document) => client.download(someFile(world, document)),
  async send(world, client, { id: documentId }) {
    const { random } = world;
    const revision = random.below(3) === 0 ? random.pick(LABELS) : undefined;
    const asked = {
      project: "PORT3",
      ...somePlace(random),
      subject: "Letter",
      purpose: "review",
      to: [random.pick(PARTIES)],
      items: [{ documentId, revision }],
    };
    const { id } = await client.mutate("transmittals.create", asked);
    await client.mutate("transmittals.issue", { id });
    world.transmittals.push({ ...(await client.query("transmittals.get", { id })), documentId });
  },
  async answer(world, client) {
    const [awaiting] = (await client.query("transmittals.list", { box: "in", awaiting: true })).items;
    await client.mutate("transmittals.answerRest", { id: awaiting?.id ?? someTransmittal(world), code: "noted" });
  },
  cancel: (world, client) => client.mutate("transmittals.cancel", { id: someTransmittal(world), reason: "Wrong" }),
  async trash({ random }, client, { id }) {
    await client.mutate("documents.trash", { id });
    await client.mutate(random.below(6) === 0 ? "documents.purge" : "documents.restore", { id });
  },
};
