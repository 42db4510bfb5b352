import { redirect } from "next/navigation";
import { HOME } from "@/domain/landing";

export default function Home(): never {
  redirect(HOME);
}
