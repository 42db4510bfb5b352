export interface Entity {
  type: "user" | "session" | "organization" | "project" | "contract" | "role" | "grant" | "document" | "file" | "alert";
  id: string;
}
