export { downloadRoute as GET, downloadRoute as HEAD } from "@/server/features/documents/files/routes";
