export { uploadRoute as POST } from "@/server/features/documents/files/routes";
