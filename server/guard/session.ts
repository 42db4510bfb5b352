import type { sessions } from "@/db/schema";
import type { Actor, Grant, User } from "./actor";

export type SessionRow = typeof sessions.$inferSelect;

export interface Account {
  user: User;
  organization: string | null;
  mustChangePassword: boolean;
  mustAddFactor: boolean;
  grants: Grant[];
}

export interface Session extends SessionRow, Account, Pick<Actor, "token"> {}
