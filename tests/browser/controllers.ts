import { addUser, layOutProject, PASSWORD } from "../support/scratch";

/** Lays out the project, with `con1.dc` and `cons.dc` as Document Control in C1, and returns their clients. */
export async function addControllers(server) {
  const admin = await server.signInAsAdmin();
  await layOutProject(admin);
  const clients = [];
  for (const organization of ["CON1", "CONS"]) {
    const username = `${organization.toLowerCase()}.dc`;
    await addUser(admin, username, { organization });
    await admin.mutate("access.grant", {
      username,
      role: "Document Control",
      scope: { level: "contract", project: "PORT3", contract: "C1" },
    });
    clients.push(await server.anonymous.signIn(username, PASSWORD));
  }
  return clients;
}
