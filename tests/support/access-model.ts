// Who may do what, written out naively from the tables in docs/admin/access.md. It must import nothing from the product.

const viewer = ["document.read", "document.download"];
const editor = [...viewer, "document.create", "document.edit"];
const control = [...editor, "document.delete", "document.import"];

export const ON_DOCUMENTS = [...control, "document.editOthers", "audit.read"];
const admin = [...control, "audit.read"];

/** What each built-in role may do with a document. */
export const BUILT_IN = {
  Viewer: viewer,
  Editor: editor,
  "Document Control": control,
  "Contract Admin": admin,
  "Project Manager": admin,
  "Org Admin": admin,
  Auditor: ["audit.read"],
  Superadmin: ON_DOCUMENTS,
};

const ownerOf = (world, { project }) => world.projects.find(({ code }) => code === project).owner;

function holding(world, user, permission) {
  if (!user.active) return [];
  return user.grants.filter(({ role, expiry }) => expiry !== "past" && world.roles[role].includes(permission));
}

function contains(world, scope, document) {
  if (scope.level === "global") return true;
  if (scope.level === "organization") return scope.organization === ownerOf(world, document);
  if (scope.level === "project") return scope.project === document.project;
  return scope.project === document.project && scope.contract === document.contract;
}

const keptOut = (user, document) => document.internal && user.organization !== document.originator;

export function grantsReaching(world, user, permission, document) {
  return holding(world, user, permission).filter(({ scope }) => {
    if (scope.level === "global") return true;
    if (keptOut(user, document)) return false;
    if (contains(world, scope, document)) return true;
    if (scope.level !== "organization") return false;
    if (scope.organization === document.originator) return true;
    return viewer.includes(permission) && document.recipients.includes(scope.organization);
  });
}

/** The user's grants that give this permission on this document. */
export function grantsGiving(world, user, permission, document) {
  const reaching = grantsReaching(world, user, permission, document);
  if (permission !== "document.edit" && permission !== "document.delete") return reaching;
  if (user.organization && [document.originator, document.filedBy].includes(user.organization)) return reaching;
  if (grantsReaching(world, user, "document.editOthers", document).length > 0) return reaching;
  return reaching.filter(({ scope }) => scope.level === "global");
}

export function seesDrafts(world, user, document) {
  if (may(world, user, "document.edit", document)) return true;
  return user.organization === document.originator && may(world, user, "document.read", document);
}

/** `state` is "released", "draft" or "withdrawn". */
export function downloadStatus(world, user, document, state) {
  if (!may(world, user, "document.read", document)) return 404;
  if (state === "draft" && !seesDrafts(world, user, document)) return 404;
  if (state === "withdrawn" && !may(world, user, "document.edit", document)) return 403;
  return may(world, user, "document.download", document) ? 200 : 403;
}

/** The record of a document's creation also shows to the auditors of the organizations that it was addressed to. */
export function readsCreation(world, user, document) {
  if (may(world, user, "audit.read", document)) return true;
  const addressed = document.internal ? [] : document.recipients;
  return holding(world, user, "audit.read").some(({ scope }) => addressed.includes(scope.organization));
}

export function may(world, user, permission, document) {
  return grantsGiving(world, user, permission, document).length > 0;
}

export function permissionsOn(world, user, document) {
  return ON_DOCUMENTS.filter((permission) => may(world, user, permission, document));
}

export function mayCreate(world, user, document) {
  const takesPart =
    ownerOf(world, document) === document.originator ||
    world.contracts.some(
      ({ project, code, parties }) =>
        project === document.project &&
        [null, code].includes(document.contract) &&
        parties.includes(document.originator),
    );
  const imports = holding(world, user, "document.import").some(({ scope }) => contains(world, scope, document));
  return holding(world, user, "document.create").some(({ scope }) => {
    if (scope.level === "global") return true;
    if (keptOut(user, document)) return false;
    if (scope.organization === document.originator && takesPart) return true;
    return contains(world, scope, document) && (user.organization === document.originator || (takesPart && imports));
  });
}

const words = new Intl.Collator("en", { sensitivity: "accent" });

/** The ids that a list must hold, in order: a missing date is the earliest, and age settles a tie. */
export function listed(world, user, { sort, order }) {
  const ascending = world.documents
    .filter((document) => may(world, user, "document.read", document))
    .toSorted((a, b) => (sort === "created" ? 0 : words.compare(a[sort] ?? "", b[sort] ?? "")))
    .map(({ id }) => id);
  return order === "asc" ? ascending : ascending.toReversed();
}
