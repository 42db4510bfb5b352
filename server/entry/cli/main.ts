import { Command, Option } from "commander";
import { rowOrders } from "@/domain/imports/choices";
import { dateOrders, encodings } from "@/server/platform/tables/choices";
import { keepHeapSmall } from "./heap";

keepHeapSmall();
// Past a limit on file size, let the write fail and say so, instead of dying of the signal.
process.on("SIGXFSZ", () => {});

// Each command loads its own modules when it runs, so that the server holds none of the others' in memory.

const program = new Command("bollard").description("An encrypted document vault for construction projects");

program
  .command("serve")
  .description("run the server")
  .option("--dev", "reload pages when their source changes")
  .option("--json", "announce the addresses as a line of JSON")
  .action(async (options) => {
    Object.assign(process.env, {
      // Next and React choose their build when they are first loaded.
      NODE_ENV: options.dev ? "development" : "production",
      NEXT_TELEMETRY_DISABLED: "1",
      // Or Next would copy the secrets of the checkout's .env here, for every child process to inherit.
      __NEXT_PROCESSED_ENV: "true",
    });
    const { serve } = await import("./serve");
    await serve(options);
  });

function command(parent: Command, usage: string, description: string): Command {
  return parent.command(usage).description(description).option("--json", "print the result as JSON");
}

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function importCommand(usage: string, description: string): Command {
  return command(imports, usage, description)
    .option("--dry-run", "check everything and write nothing", false)
    .addOption(new Option("--encoding <name>", "a CSV file's code page, where it cannot be told").choices(encodings))
    .addOption(
      new Option("--date-order <order>", "how to read 01/02/2024, where the file does not settle it").choices(
        dateOrders,
      ),
    )
    .option("--sheet <name>", "read this sheet; repeat it for several", collect)
    .option("--all-sheets", "read every sheet that holds such a table")
    .option("--column <field=header>", "read a column, named by its header or letter, as this field", collect)
    .option("--ignore <header>", "leave a column unread", collect)
    .option("--organization <name=code>", "take a name in the table for this organization", collect);
}

const admin = program.command("admin").description("help an administrator back in");
command(admin, "recover <username>", "enable and unlock an account, and print a link that sets its password").action(
  async (username, options) => (await import("./admin-recover")).adminRecover(username, options),
);

command(program, "doctor", "check this installation, and say what to do").action(async (options) =>
  (await import("./doctor")).doctor(options),
);

const keys = program.command("keys").description("replace secrets while the server runs");
command(keys, "rotate", "move to a new master key, or finish doing so").action(async (options) =>
  (await import("./rotate")).keysRotate(options),
);
command(keys, "rotate-jwt", "sign tokens with new secrets, without signing anyone out").action(async (options) =>
  (await import("./rotate")).keysRotateJwt(options),
);
command(keys, "rotate-audit", "sign the audit log and receipts with a new key, which the old one vouches for").action(
  async (options) => (await import("./rotate")).keysRotateAudit(options),
);
command(
  keys,
  "reencrypt [ids...]",
  "give every file, or these, a new key and new stored bytes; or finish doing so",
).action(async (ids, options) => (await import("./reencrypt")).keysReencrypt(ids, options));

command(
  program.command("db").description("look after the database"),
  "rotate-password",
  "give the app's account a new password",
)
  .option("--finish", "drop the old password, once you have put the new one in place")
  .action(async (options) => (await import("./rotate")).dbRotatePassword(options));

const backup = program.command("backup").description("make, check and restore encrypted backups");
command(backup, "keygen <file>", "write a new age identity, and print its public key").action(async (file, options) =>
  (await import("./backup")).backupKeygen(file, options),
);
command(backup, "create", "add a snapshot to a folder of backups")
  .option("--to <dir>", "the folder; else BACKUP_DIR")
  .option("--recipient <key>", "an age public key, or several between commas; else BACKUP_RECIPIENT")
  .option("--keep <count>", "afterwards, remove all but this many snapshots")
  .action(async (options) => (await import("./backup")).backupCreate(options));
for (const [name, description, run] of [
  ["verify", "restore into a scratch place, decrypt every file, and clean up", "backupVerify"],
  ["restore", "fill an empty DATA_DIR, and write the keys to ENV_FILE", "backupRestore"],
] as const) {
  command(backup, name, description)
    .argument("[dir]", "the folder of backups; else BACKUP_DIR")
    .requiredOption("--identity <file>", "the age identity that opens it")
    .option("--snapshot <name>", "another than the newest")
    .action(async (dir, options) => (await import("./backup"))[run](dir, options));
}

const audit = program.command("audit").description("prove the audit log");
command(audit, "checkpoint", "print a signed checkpoint, to keep elsewhere").action(async () =>
  (await import("./audit")).auditCheckpoint(),
);
command(audit, "keys", "list the public keys that the log has had").action(async (options) =>
  (await import("./audit")).auditKeys(options),
);
command(audit, "verify", "find any record or row that was changed, removed or inserted")
  .option("--checkpoint <file>", "also check against a checkpoint that was kept elsewhere")
  .action(async (options) => (await import("./audit")).auditVerify(options));
command(audit, "export <file>", "write the log, or some days of it, to a new file")
  .addOption(new Option("--format <name>", "what to write").choices(["signed", "csv", "xlsx"]).default("signed"))
  .option("--from <day>", "the first day, as YYYY-MM-DD")
  .option("--to <day>", "the last day")
  .action(async (file, options) => (await import("./audit")).auditExport(file, options));
command(audit, "verify-export <file>", "check a signed export, with no database or secret")
  .option("--public-key <key>", "the log's public key")
  .option("--checkpoint <file>", "a checkpoint that you trust, which also holds the key")
  .action(async (file, options) => (await import("./verify-export")).verifyExportCommand(file, options));

command(program, "verify-receipt <file>", "check a transmittal's receipt, with no database or secret")
  .requiredOption("--public-key <key>", "the site's public key, as `audit checkpoint` prints it")
  .option("--files <dir>", "also say which files of this folder are those that were sent")
  .action(async (file, options) => (await import("./verify-receipt")).verifyReceiptCommand(file, options));

command(
  program.command("mail").description("look after outgoing mail"),
  "test <address>",
  "send one mail now, and print what the server says",
).action(async (address, options) => (await import("./mail")).mailTest(address, options));

const rows = program.command("rows").description("settle rows that were changed in the database, past Bollard");
command(rows, "list", "name every row that is false").action(async (options) =>
  (await import("./rows")).rowsList(options),
);
command(rows, "inspect <table> <key>", "show a row beside its history").action(async (table, key, options) =>
  (await import("./rows")).rowsInspect(table, key, options),
);
for (const each of [
  command(rows, "accept <table> <key>", "make a false row true as it is").requiredOption(
    "--mark <mark>",
    "as `rows inspect` prints it",
  ),
  command(rows, "remove <table> <key>", "delete a false row"),
]) {
  each
    .requiredOption("--reason <text>", "for the audit log")
    .action(async (table, key, options) => (await import("./rows")).rowsSettle(table, key, options));
}

const imports = program.command("import").description("bring in a table: CSV, xlsx, xls or ods");
importCommand("users <file>", "create accounts and give them roles").action(async (file, options) =>
  (await import("./import-users")).importUsersCommand(file, options),
);
importCommand("register <file>", "create documents from a register and its folder of files")
  .requiredOption("--files <dir>", "the folder that holds the files")
  .option("--project <code>", "the project of all rows")
  .option("--contract <code>", "the contract of all rows")
  .option("--from <code>", "the originator of all rows")
  .addOption(
    new Option("--revision-order <order>", "how the rows list revisions, where labels and dates do not tell").choices(
      rowOrders,
    ),
  )
  .action(async (file, options) => (await import("./import-register")).importRegisterCommand(file, options));
command(imports, "undo [id]", "take back an import of a register; without an id, list those that can be").action(
  async (id, options) => (await import("./import-register")).undoImportCommand(id, options),
);

command(program, "demo", "fill an empty instance with an invented site").action(async (options) =>
  (await import("./demo")).demoCommand(options),
);

try {
  await program.parseAsync();
} catch (error) {
  const { explain } = await import("./explain");
  process.stderr.write(`bollard: ${explain(error)}\n`);
  process.exit(1);
}
