import { vouchForAll } from "../support/vouch";

/** A transmittal for every fourth document, from its originator to those it addresses. The consultant gets two in three. */
export async function sendTransmittals(site) {
  const sent = "from documents where search_slot % 4 = 0";
  for (const statement of [
    `insert into transmittals (id, project_id, contract_id, sender_id, state, number, subject, purpose, respond_by, dated_at, search_text)
      select id, project_id, contract_id, originator_id, 'issued', concat('TR-', lpad(search_slot, 6, '0')), title, 'review', date, created_at,
        concat('tr-', lpad(search_slot, 6, '0'), '\n', search_text, '\n', search_text) ${sent}`,
    `insert into transmittal_recipients (transmittal_id, organization_id, role, issued_at, first_opened_at, awaiting)
      select id, organization_id, 'to', dated_at, if(crc32(id) % 50, dated_at, null), crc32(id) % 20 = 0
      from transmittals join document_recipients on document_id = id`,
    `insert into transmittal_items (transmittal_id, document_id, revision_id) select id, id, search_slot + 1 ${sent}`,
    "insert into sent_files (transmittal_id, file_id) select transmittal_id, id from transmittal_items join files using (revision_id)",
    "analyze table transmittals, transmittal_recipients, sent_files, files, revisions",
  ])
    await site.sql(statement);
  await vouchForAll(site.runtime);
}
